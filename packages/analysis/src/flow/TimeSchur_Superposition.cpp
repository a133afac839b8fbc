#include "flow/TimeSchur_Superposition.hpp"

#include <algorithm>

#include "flow/TimeSchur_SensitivityContext.hpp"

namespace TimeSchur::Details {

void Superposition::note(Index point, const Values& value) {
  if (noted_.empty() || std::abs(point - lastNoted_) > spacing_) noted_[lastNoted_ = point] = value;
}

// Entry by entry, as sequential steps would round it off, so that nothing is lost to units.
bool Superposition::isNegligible(Index point, const Values& correction) const {
  const auto noted = noted_.find(point);
  if (noted == noted_.end()) return false;
  const bool isSmall = std::equal(
      correction.begin(), correction.end(), noted->second.begin(),
      [](double change, double value) { return std::abs(change) <= 1e-14 * std::abs(value); });
  return comm_.allInSpace(isSmall);
}

void Superposition::relay(int direction, Values correction,
                          const std::function<void(Values&)>& carry) const {
  const auto neighbour = [&](int rank) {
    return rank >= 0 && rank < comm_.size() ? rank : Communicator::nobody;
  };
  for (int round = 1; round < comm_.size(); ++round) {
    Values arrived(correction.size(), 0.0);
    comm_.exchange(correction.data(), neighbour(comm_.rank() + direction), arrived.data(),
                   neighbour(comm_.rank() - direction), static_cast<int>(arrived.size()));
    correction = std::move(arrived);
    const bool isZero =
        std::all_of(correction.begin(), correction.end(), [](double x) { return x == 0; });
    failTogether(comm_, [&] {
      if (!comm_.allInSpace(isZero)) carry(correction);
    });
  }
}

}  // namespace TimeSchur::Details
