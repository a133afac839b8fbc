#include "flow/TimeSchur_SensitivityContext.hpp"

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

void requireSameEnd(const Settings& settings, const Communicator& comm, double t, int size,
                    const double* again, const double* end, int stride) {
  double sizes[] = {0, 0};  // of the difference and of the state
  for (Index i = 0; i < Index{size} * stride; i += stride) {
    sizes[0] = std::max(sizes[0], isFinite(again[i]) ? std::abs(again[i] - end[i]) : HUGE_VAL);
    sizes[1] = std::max(sizes[1], std::abs(end[i]));
  }
  comm.maxInSpace(sizes, 2);
  // At a cut, the solution may jump by the tolerances.
  const auto& control = settings.errorControl;
  const double allowed = (1e-2 + (control ? 10 * control->relative : 0)) * sizes[1] +
                         10 * settings.nonlinear.absoluteTolerance +
                         (control && !control->lowersAbsolute ? 10 * control->absolute : 0);
  if (!(sizes[0] <= allowed + smallestNormal)) failToRepeat(t);
}

void failTogether(const Communicator& comm, const std::function<void()>& action) {
  const std::string error = comm.firstMessage(messageOf(action));
  if (!error.empty()) throw std::runtime_error(error);
}

void failToRepeat(double t) {
  throw std::runtime_error(text("the step from t = ", t,
                                " cannot be differentiated, since its stages are not found again; "
                                "take shorter steps"));
}

}  // namespace TimeSchur::Details
