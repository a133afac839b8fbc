#include "model/TimeSchur_TimeModel.hpp"

#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

std::unique_ptr<ElementMaps> TimeModel::coarseMaps(Integrator& /*integrator*/,
                                                   const Window& /*window*/) const {
  return nullptr;
}

}  // namespace TimeSchur::Details
