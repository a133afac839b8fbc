#include "model/TimeSchur_TimeModel.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

const Costs& TimeModel::gpuCosts() const {
  throw InvalidInput("sparse models and step functions are solved on the CPU only");
}

std::unique_ptr<ElementMaps> TimeModel::coarseMaps(Integrator& /*integrator*/,
                                                   const Window& /*window*/) const {
  return nullptr;
}

}  // namespace TimeSchur::Details
