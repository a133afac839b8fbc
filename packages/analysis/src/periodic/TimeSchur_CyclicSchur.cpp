// All is solved in relative terms: each unknown is divided by its weight, and the period by what
// makes the border a unit vector.

#include "periodic/TimeSchur_CyclicSchur.hpp"

#include <Teuchos_LAPACK.hpp>

#include "krylov/TimeSchur_Krylov.hpp"
#include "matrixfree/TimeSchur_SolverInTime.hpp"
#include "periodic/TimeSchur_SlowModes.hpp"
#include "support/TimeSchur_Vectors.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

Values joined(const Communicator& comm, const Values& own) {
  return comm.joinInSpace(own.data(), static_cast<int>(own.size()));
}

/// The place of this rank's first entry in a whole state.
int offsetOf(const PeriodMap& map) {
  return static_cast<int>(map.comm().offsetInSpace(map.size()));
}

/// Stops Belos: a constant model with a singular K has a multiplier of 1.
class SingularStiffness : public std::exception {};

class CyclicSchur {
 public:
  CyclicSchur(PeriodMap& map, const CyclicOptions& options)
      : map_(map),
        comm_(map.comm()),
        n_(map.size()),
        options_(options),
        transposed_(options.isTransposed),
        isBordered_(map.model().periodic().isAutonomous),
        weights_(map.shot().weights) {
    // The phase condition must see the orbit's shape, wherever its centre lies.
    for (int i = 0; isBordered_ && i < n_; ++i)
      weights_[i] = map.shot().ranges[i] + 1e-3 * weights_[i];
  }

  CyclicSolution solve(Values b) {
    const bool isDirect = assemblesMonodromy(map_);
    if (isDirect) assemble();
    findBorder();
    for (int i = 0; i < n_; ++i) b[i] = transposed_ ? b[i] * weights_[i] : b[i] / weights_[i];
    b[n_] *= transposed_ ? periodScale_ : 1;
    CyclicSolution solution = isDirect ? solveDirectly(b) : solveByBelos(b);
    Values& x = solution.x;
    for (int i = 0; i < n_; ++i) x[i] = transposed_ ? x[i] / weights_[i] : x[i] * weights_[i];
    x[n_] *= transposed_ ? 1 : periodScale_;
    return solution;
  }

 private:
  // A small difference of large unknowns has their errors, so its weight is raised to theirs.
  // Otherwise M would be large in relative terms, and I - M would seem singular.
  void assemble() {
    monodromy_ = scaledMonodromy(map_, weights_);
    const int size = monodromy_.numRows(), offset = offsetOf(map_);
    for (int pass = 0; pass < 2; ++pass) {
      for (int i = 0; i < size; ++i) {
        double factor = 1;
        for (int j = 0; j < size; ++j)
          factor = std::max(factor, j != i ? std::abs(monodromy_(i, j)) : 0);
        for (int j = 0; j < size; ++j) {
          if (j == i) continue;
          monodromy_(i, j) /= factor;
          monodromy_(j, i) *= factor;
        }
        if (i >= offset && i < offset + n_) weights_[i - offset] *= factor;
      }
    }
  }

  void findBorder() {
    if (!isBordered_) return;
    border_ = map_.byPeriod();
    for (int i = 0; i < n_; ++i) border_[i] /= weights_[i];
    const double length = std::sqrt(dot(comm_, border_.data(), border_.data(), n_));
    periodScale_ = length > 0 ? 1 / length : 0;
    for (double& entry : border_) entry *= periodScale_;
  }

  /// Adds V z to `x` so that U' x = 0, for the singular vectors from `rank` on, and returns U' in
  /// the user's units. If U' V is singular, what is conserved drives the rest, as a velocity does.
  Values conserve(const DenseMatrix& u, const DenseMatrix& vt, int rank, Values& x) const {
    const int rows = u.numRows(), count = rows - rank, size = monodromy_.numRows();
    if (count == 0) return {};
    DenseMatrix overlap(count, count), excess(count, 1);
    for (int a = 0; a < count; ++a) {
      for (int i = 0; i < rows; ++i) {
        excess(a, 0) += u(i, rank + a) * x[i];
        for (int b = 0; b < count; ++b) overlap(a, b) += u(i, rank + a) * vt(rank + b, i);
      }
    }
    const DenseMatrix inverse = solved(overlap, identityMatrix(count)),
                      z = product(inverse, excess);
    if (!allFinite(inverse.values(), count * count) || inverse.normInf() > 1e4) return {};
    const Values weights = joined(comm_, weights_);
    Values totals;
    for (int a = 0; a < count; ++a) {
      for (int i = 0; i < rows; ++i) x[i] -= vt(rank + a, i) * z(a, 0);
      for (int i = 0; i < size; ++i) totals.push_back(u(i, rank + a) / weights[i]);
    }
    return totals;
  }

  // A truncated SVD: it drops sigma < 1 / mostAmplification, where S is numerically singular.
  CyclicSolution solveDirectly(const Values& own) const {
    const int size = monodromy_.numRows(), rows = size + (isBordered_ ? 1 : 0);
    const Values border = joined(comm_, border_);
    Values b = joined(comm_, {own.begin(), own.end() - 1}), sigma(rows), work(10 * rows + 10);
    b.push_back(own.back());
    DenseMatrix s(rows, rows), u(rows, rows), vt(rows, rows);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) s(i, j) = (i == j ? 1 : 0) - monodromy_(i, j);
      if (isBordered_) s(j, size) = -(s(size, j) = border[j]);
    }
    int info = allFinite(s.values(), rows * rows) ? 0 : 1;
    if (info == 0) {
      Teuchos::LAPACK<int, double>().GESVD('A', 'A', rows, rows, s.values(), rows, sigma.data(),
                                           u.values(), rows, vt.values(), rows, work.data(),
                                           static_cast<int>(work.size()), nullptr, &info);
    }
    if (info != 0) return {Values(n_ + 1, 0.0)};
    Values x(size + 1, 0.0);
    int k = 0;
    for (; k < rows && sigma[k] * options_.mostAmplification >= 1; ++k) {
      double part = 0;
      for (int i = 0; i < rows; ++i) part += (transposed_ ? vt(k, i) : u(i, k)) * b[i];
      for (int i = 0; i < rows; ++i) x[i] += (transposed_ ? u(i, k) : vt(k, i)) * part / sigma[k];
    }
    const Values conserved = transposed_ ? Values() : conserve(u, vt, k, x);
    // An unknown that an event sets, such as a mode, gets that very value.
    for (int i = 0; !transposed_ && i < size; ++i) {
      bool isSet = !isBordered_ || border[i] == 0;
      for (int j = 0; j < size; ++j) isSet = isSet && monodromy_(i, j) == 0;
      if (isSet) x[i] = b[i];
    }
    const auto first = x.begin() + offsetOf(map_);
    CyclicSolution solution{
        {first, first + n_}, 1 / std::max(sigma.back(), 1e-300), true, conserved};
    solution.x.push_back(x.back());
    return solution;
  }

  /// y = inv(W) f(W x), or W f(inv(W) x) if transposed.
  template <class Function>
  void inWeights(const double* x, double* y, const Function& f) const {
    Values v(n_);
    for (int i = 0; i < n_; ++i) v[i] = transposed_ ? x[i] / weights_[i] : x[i] * weights_[i];
    v = f(v);
    for (int i = 0; i < n_; ++i) y[i] = transposed_ ? v[i] * weights_[i] : v[i] / weights_[i];
  }

  /// In Belos's vectors the first rank in space has the period's entry.
  bool hasPeriod() const { return isBordered_ && comm_.rankInSpace() == 0; }
  double periodOf(const double* x) const {
    double entry = hasPeriod() ? x[n_] : 0;
    comm_.sumInSpace(&entry, 1);
    return entry;
  }

  void multiply(const double* x, double* y) const {
    inWeights(x, y, [&](const Values& v) { return map_.monodromy(v, transposed_); });
    for (int i = 0; i < n_; ++i) y[i] = x[i] - y[i];
    if (!isBordered_) return;
    const double sign = transposed_ ? -1 : 1, phase = sign * dot(comm_, border_.data(), x, n_);
    addScaled(-sign * periodOf(x), border_, y);
    if (hasPeriod()) y[n_] = phase;
  }

  // Most solves take a few iterations, so a long basis is only allocated once a short one fails.
  // It has room for 3e7 doubles. No measurement is on record for these sizes.
  CyclicSolution solveByBelos(const Values& b) const try {
    std::optional<SlowModes> slow;
    if (map_.flow().step().spatial() != nullptr && !options_.conserves)
      slow.emplace(map_, options_.tolerance);
    const auto precondition = [&](const double* x, double* y) {
      inWeights(x, y, [&](const Values& v) { return slow ? slow->apply(v, transposed_) : v; });
      if (slow && slow->isSingular() && map_.constantModel() != nullptr) throw SingularStiffness();
      if (hasPeriod()) y[n_] = x[n_];
    };
    const double largestPart = comm_.maxInSpace(n_);
    const int longBasis = static_cast<int>(std::clamp(3e7 / largestPart, 40.0, 500.0));
    Values x(n_ + 1, 0.0);
    Krylov::Outcome outcome;
    outcome.converged = options_.takesPreconditionerAlone;
    if (outcome.converged) precondition(b.data(), x.data());
    for (const int basis : {16, longBasis}) {
      if (outcome.converged) break;
      outcome =
          Krylov(map_.model().ranksInSpace(),
                 flexibleGmres()
                     .set("Num Blocks", basis)
                     .set("Maximum Iterations", basis == longBasis ? 500 : basis))
              .solve([&](const double* from, double* to) { multiply(from, to); }, precondition,
                     n_ + (hasPeriod() ? 1 : 0), b.data(), x.data(), options_.tolerance);
      map_.countKrylovIterations(outcome.iterations);
      if (outcome.iterations < basis) break;
    }
    x[n_] = periodOf(x.data());
    const double size = maxNorm(comm_, x);
    if (!std::isfinite(size)) return {Values(n_ + 1, 0.0)};
    return {x, size > 0 ? size / maxNorm(comm_, b) : 1, outcome.converged};
  } catch (const SingularStiffness&) {
    return {Values(n_ + 1, 0.0), HUGE_VAL, true};
  }

  PeriodMap& map_;
  const Communicator& comm_;
  int n_;
  CyclicOptions options_;
  bool transposed_;
  bool isBordered_;
  Values weights_;
  DenseMatrix monodromy_;
  Values border_;
  double periodScale_ = 0;
};

}  // namespace

bool assemblesMonodromy(const PeriodMap& map) {
  return map.model().traits().isSmall || map.comm().sumInSpace(map.size()) < smallestSparse;
}

DenseMatrix scaledMonodromy(PeriodMap& map, const Values& weights) {
  const Values all = joined(map.comm(), weights);
  const int size = static_cast<int>(all.size()), offset = offsetOf(map);
  DenseMatrix matrix(size, size);
  for (int j = 0; j < size; ++j) {
    Values unit(map.size(), 0.0);
    if (j >= offset && j < offset + map.size()) unit[j - offset] = all[j];
    const Values column = joined(map.comm(), map.monodromy(unit, false));
    for (int i = 0; i < size; ++i) matrix(i, j) = column[i] / all[i];
  }
  return matrix;
}

CyclicSolution solveCyclicSchur(PeriodMap& map, const Values& b, const CyclicOptions& options) {
  Values all = map.onFirstRank([&] {
    CyclicSolution own = CyclicSchur(map, options).solve(b);
    own.x.insert(own.x.end(), {own.amplification, own.isSolved ? 1.0 : 0.0});
    own.x.insert(own.x.end(), own.conserved.begin(), own.conserved.end());
    return own.x;
  });
  const auto last = all.begin() + map.size() + 1;
  return {{all.begin(), last}, last[0], last[1] > 0, {last + 2, all.end()}};
}

}  // namespace TimeSchur::Details
