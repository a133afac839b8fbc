#include "accuracy/TimeSchur_Shares.hpp"

#include <algorithm>
#include <cmath>

#include "model/TimeSchur_ErrorModel.hpp"
#include "model/TimeSchur_Norm.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

/// Empty if the step fails.
std::vector<double> stepped(Integrator& integrator, double t, double end, std::vector<double> state,
                            Work& work) {
  return integrator.tryStep(Method::Predictor, t, end, state.data(), work) ? state
                                                                           : std::vector<double>();
}

// An unknown that symmetry keeps at zero has the errors of the terms that cancel in it, so those
// give its size.
void findSharesOfField(Integrator& integrator, double t, const std::vector<double>& start,
                       double end, Work& work) {
  constexpr double change = 1e-3;
  const ErrorModel& model = *integrator.model().errorModel();
  const Communicator& comm = integrator.comm();
  std::vector<double> last = start, sizes = start, changed = start;
  if (!integrator.tryStep(Method::Predictor, t, end, last.data(), work)) return;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] = std::max(std::abs(start[i]), std::abs(last[i]));
    changed[i] += change * sizes[i] * (2 + std::sin(static_cast<double>(i * i)));
  }
  const double largest = maxNorm(comm, sizes), floor = fieldNorm().floor() * largest;
  const auto isSmall = [&](double size) { return size > 0 && size < floor; };
  if (!comm.anyInSpace(std::any_of(sizes.begin(), sizes.end(), isSmall)) ||
      !integrator.tryStep(Method::Predictor, t, end, changed.data(), work))
    return;
  const std::vector<double> terms = model.effectOfTerms(t, end - t, sizes, start.data(), work);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const double effect = std::abs(changed[i] - last[i]) / change,
                 size = std::max({sizes[i], effect, terms[i]});
    // Round-off does not follow a change of the start in proportion, as a small signal does.
    const double noise = std::max(model.solverNoise(), effect > 4 * sizes[i] ? 1e-12 : 0);
    if (size > noise * largest) integrator.shares()[i] = std::min(size / floor, 1.0);
  }
}

}  // namespace

void findShares(Integrator& integrator, double t, const double* state, double end, Work& work) {
  std::vector<double>& shares = integrator.shares();
  const std::vector<double> start(state, state + shares.size());
  const bool isFirst = !std::exchange(integrator.hasLookedAhead, true);
  if (&integrator.model().norm() == &fieldNorm()) {
    if (isFirst) findSharesOfField(integrator, t, start, end, work);
    return;
  }
  for (int i = 0; isFirst && i < static_cast<int>(shares.size()); ++i)
    shares[i] = integrator.startedAtZero(i) ? 0 : 1;
  if (std::count(shares.begin(), shares.end(), 0.0) == 0) return;
  std::vector<double> last;
  for (double length = end - t; last.empty() && length > 1e-6 * (end - t); length /= 256)
    last = stepped(integrator, t, t + length, start, work);
  const double largest =
      std::max(maxNorm(integrator.comm(), start), maxNorm(integrator.comm(), last)) +
      smallestNormal;
  for (std::size_t i = 0; i < last.size(); ++i) {
    if (shares[i] == 0) shares[i] = std::max(std::abs(start[i]), std::abs(last[i])) / largest;
  }
  integrator.model().errorModel()->noteShares(shares);
}

}  // namespace TimeSchur::Details
