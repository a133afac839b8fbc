#pragma once

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {

/// Our refusal of a model, as against an exception of the model's own. At the start of a solve it
/// is invalid input; later it ends the solve. Thrown on all ranks in space.
class UnfitModel : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// Runs a probe of a model. False if the model throws: if that matters it will again in a step,
/// where it is reported. An UnfitModel passes.
template <class Probe>
bool survives(const Probe& probe) {
  try {
    probe();
    return true;
  } catch (const UnfitModel&) {
    throw;
  } catch (...) {
    return false;
  }
}

}  // namespace TimeSchur::Details
