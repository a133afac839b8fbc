#include "problems/equations/TimeSchur_TapeModel.hpp"

namespace TimeSchur::Driver {

template std::shared_ptr<const Details::Propagator> interpretWithSize<2>(const EquationSystem&);

}  // namespace TimeSchur::Driver
