#include "accuracy/TimeSchur_Regridding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "grid/TimeSchur_Hierarchy.hpp"

namespace TimeSchur::Details {

std::vector<double> estimateErrors(Integrator& integrator, ErrorNorm norm, const Path& path) {
  const Communicator& comm = integrator.comm();
  const int size = path.size();
  const Index pairs = path.steps() / 2;
  const Interval own = share(pairs, comm.rank(), comm.size());
  const Array spans = allocate("spans", 2 * own.size());
  const Array starts = allocate("starts", own.size() * size);
  const Array ends = allocate("ends", own.size() * size);
  for (Index k = 0; k < own.size(); ++k) {
    const Index point = 2 * (own.begin + k);
    spans(2 * k) = path.times()[point];
    spans(2 * k + 1) = path.times()[point + 2];
    std::copy_n(path.state(point), size, starts.data() + k * size);
  }
  Sweep sweep;
  sweep.segments = own.size();
  sweep.spans = spans.data();
  sweep.starts = starts.data();
  sweep.ends = ends.data();
  sweep.segmentsPerSubdomain = 1;
  SweepWork work = integrator.advance(Method::Stepper, sweep, norm.sufficientLocalTolerance());

  // Only earlier states set the scale: later ones may be far off.
  std::vector<double> errors(pairs, 0.0);
  for (Index pair = 0; pair < own.end; ++pair) {
    norm.note(path.state(2 * pair));
    if (pair < own.begin) continue;
    errors[pair] = norm(path.times()[2 * pair], path.times()[2 * pair + 2], path.state(2 * pair),
                        ends.data() + (pair - own.begin) * size, work[pair - own.begin]);
  }
  integrator.ledger()->addShared(work);
  comm.max(errors.data(), static_cast<int>(pairs));
  return errors;
}

std::vector<double> equidistributed(const std::vector<double>& times, Index firstPair,
                                    const std::vector<double>& pieces, Index mostSteps) {
  const double total = std::accumulate(pieces.begin(), pieces.end(), 0.0);
  const double pairs = std::ceil(total);
  const double* old = &times[2 * firstPair];
  std::vector<double> grid{old[0]};
  std::size_t k = 0;
  double before = 0;  // the pieces of the old pairs before k
  for (Index pair = 1; pair <= std::max<Index>(mostSteps / 2, 1); ++pair) {
    const bool isLast = static_cast<double>(pair) >= pairs;
    const double wanted = static_cast<double>(pair) * (total / pairs);
    for (; k + 1 < pieces.size() && before + pieces[k] <= wanted; ++k) before += pieces[k];
    const double end =
        isLast ? old[2 * pieces.size()]
               : old[2 * k] + (wanted - before) / pieces[k] * (old[2 * k + 2] - old[2 * k]);
    const double middle = grid.back() + (end - grid.back()) / 2;
    if (middle > grid.back() && end > middle) grid.insert(grid.end(), {middle, end});
    if (isLast) break;
  }
  return grid;
}

}  // namespace TimeSchur::Details
