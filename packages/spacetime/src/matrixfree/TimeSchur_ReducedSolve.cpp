// Galerkin projection on a greedy basis V. The residual of the reduced solution y consists of (I -
// V V') g(j) and (I - V V') S V y(j), and the largest of those becomes the next vector.

#include "matrixfree/TimeSchur_ReducedSolve.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cmath>
#include <limits>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr double mostVectors = 64;
// For the residual, relative to the largest g(j): the target, and the most that is still of use.
constexpr double targetResidual = 1e-12;
constexpr double mostUsefulResidual = 1e-4;

/// 10^(2 - vectors / 8). A residual above this falls too slowly to reach the target: it must gain a
/// digit for every 8 vectors after the first 16.
double residualBound(int vectors) { return std::pow(10.0, (16 - vectors) / 8.0); }

/// The vectors for which all the dense work stays below that of a few sweeps, in rough operations.
int affordableVectors(const Tangents& tangents, const ReducedModel::Figures& model) {
  const Level& cuts = tangents.cuts();
  const auto solves = static_cast<double>(
      divideUp(tangents.steps().lastPoint(), cuts.comm().size()) + 2 * cuts.lastPoint());
  const double budget = 4 * solves * model.stages * model.solveCost;
  const double products = model.history * (2 + std::log2(cuts.hierarchy().span(1)));
  // Vector k takes perCube k^3, so k vectors take a quarter of perCube k^4.
  const double perCube = 4 * products * std::pow(model.history, 3) + std::pow(model.stages, 3);
  return static_cast<int>(std::min(std::pow(4 * budget / perCube, 0.25), mostVectors));
}

class ReducedSolve {
 public:
  ReducedSolve(const Tangents& tangents, ReducedModel& model, const PointValues& g, double scale)
      : tangents_(tangents),
        cuts_(tangents.cuts()),
        comm_(cuts_.comm()),
        model_(model),
        history_(model.figures().history),
        size_(tangents.width() / history_),
        states_(g.points() * history_),
        scale_(scale),
        loadOutside_(g.sameShape()) {
    loadOutside_.assign(1 / scale, g, 0, g);
  }

  std::optional<ReducedSolution> run() {
    const int most = affordableVectors(tangents_, model_.figures());
    Values residual = largestResidual();
    const double first = norm(residual);
    double fraction = 1;
    for (double least = 1;
         fraction > targetResidual && vectors() < most && least <= residualBound(vectors());) {
      if (!extend(std::move(residual))) return std::nullopt;
      solve();
      residual = largestResidual();
      fraction = norm(residual) / first;
      if (!comm_.all(std::isfinite(fraction))) return std::nullopt;
      fraction = comm_.max(fraction);
      least = std::min(least, fraction);
    }
    if (fraction > mostUsefulResidual) return std::nullopt;
    const PointValues x = loadOutside_.sameShape();
    x.fill(0);
    for (Index state = 0; state < states_; ++state)
      addBasisTimes(scale_, coefficients(state), x.data() + state * size_);
    return ReducedSolution{x, fraction <= targetResidual};
  }

 private:
  int vectors() const { return static_cast<int>(basis_.size()); }
  double* loadOutside(Index state) const { return loadOutside_.data() + state * size_; }
  const double* coefficients(Index state) const { return solution_.data() + state * vectors(); }

  const double* imageOutside(int k) const { return imagesOutside_.data() + Index{k} * size_; }
  /// BLAS wants at least 1, even on a rank without entries.
  int leadingDimension() const { return std::max(size_, 1); }

  /// x += factor V y
  void addBasisTimes(double factor, const double* y, double* x) const {
    for (int i = 0; i < vectors(); ++i) blas_.AXPY(size_, factor * y[i], basis_[i].data(), 1, x, 1);
  }

  Values summed(Values parts) const {
    comm_.sumInSpace(parts.data(), static_cast<int>(parts.size()));
    return parts;
  }
  double norm(const Values& x) const {
    return std::sqrt(summed({blas_.DOT(size_, x.data(), 1, x.data(), 1)})[0]);
  }

  /// Takes V V' x from x, and returns V' x.
  Values removeBasis(Values& x) const {
    Values parts;
    for (const Values& vector : basis_)
      parts.push_back(blas_.DOT(size_, vector.data(), 1, x.data(), 1));
    parts = summed(parts);
    addBasisTimes(-1, parts.data(), x.data());
    return parts;
  }

  /// |(I - V V') g|^2 and |(I - V V') S V y|^2, for each local state in turn.
  Values squaredSizes() const {
    Values gram;
    for (int i = 0; i < vectors(); ++i) {
      for (int j = 0; j <= i; ++j)
        gram.push_back((j < i ? 2 : 1) * blas_.DOT(size_, imageOutside(i), 1, imageOutside(j), 1));
    }
    Values sizes;
    for (Index state = 0; state < states_; ++state) {
      const double* y = coefficients(state);
      double sum = 0;
      for (int i = 0, entry = 0; i < vectors(); ++i) {
        for (int j = 0; j <= i; ++j) sum += gram[entry++] * y[i] * y[j];
      }
      const double* g = loadOutside(state);
      sizes.insert(sizes.end(), {blas_.DOT(size_, g, 1, g, 1), sum});
    }
    sizes = summed(sizes);
    for (double& size : sizes) size = std::isfinite(size) ? size : HUGE_VAL;
    return sizes;
  }

  /// The largest of those vectors, on every rank in time.
  Values largestResidual() const {
    const Values sizes = squaredSizes();
    const auto own = std::max_element(sizes.begin(), sizes.end());
    const double largest = comm_.max(sizes.empty() ? 0 : *own);
    const Index offset = 2 * history_ * cuts_.points().begin;
    const Index chosen =
        comm_.min(!sizes.empty() && *own == largest ? offset + (own - sizes.begin())
                                                    : std::numeric_limits<Index>::max()) -
        offset;
    Values residual(size_, 0.0);
    const bool isOwn = chosen >= 0 && chosen < 2 * states_;
    if (isOwn && chosen % 2 == 0) {
      std::copy_n(loadOutside(chosen / 2), size_, residual.data());
    } else if (isOwn) {
      blas_.GEMV(Teuchos::NO_TRANS, size_, vectors(), 1.0, imagesOutside_.data(),
                 leadingDimension(), coefficients(chosen / 2), 1, 0.0, residual.data(), 1);
    }
    comm_.sumInTime(residual.data(), size_);
    return residual;
  }

  /// False on all ranks if the model fails.
  bool extend(Values next) {
    // Classical Gram-Schmidt, twice, keeps V orthonormal to round-off.
    for (int pass = 0; pass < 2; ++pass) {
      removeBasis(next);
      const double length = norm(next);
      for (double& entry : next) entry /= length;
    }
    const int last = vectors();
    projected_.reshape(last + 1, last + 1);
    const Values row = removeFrom(next, last, imagesOutside_.data());
    loads_.push_back(removeFrom(next, static_cast<int>(states_), loadOutside_.data()));
    basis_.push_back(std::move(next));
    Values image(size_);
    if (!model_.extend(basis_, image.data())) return false;
    const Values column = removeBasis(image);
    imagesOutside_.insert(imagesOutside_.end(), image.begin(), image.end());
    for (int j = 0; j < last; ++j) projected_(last, j) = row[j];
    for (int i = 0; i <= last; ++i) projected_(i, last) = column[i];
    return true;
  }

  /// A = (I - v v') A for the unit vector v and a matrix A of `columns` columns. Returns A' v.
  Values removeFrom(const Values& v, int columns, double* a) const {
    Values parts(columns, 0.0);
    blas_.GEMV(Teuchos::TRANS, size_, columns, 1.0, a, leadingDimension(), v.data(), 1, 0.0,
               parts.data(), 1);
    parts = summed(parts);
    blas_.GER(size_, columns, -1.0, v.data(), 1, parts.data(), 1, a, leadingDimension());
    return parts;
  }

  void solve() {
    const PointValues load = cuts_.makeValues(history_ * vectors());
    for (Index entry = 0; entry < load.size(); ++entry)
      load.data()[entry] = loads_[entry % vectors()][entry / vectors()];
    solution_ = load.sameShape();
    model_.systemOf(projected_).solve(load, solution_, Direction::Forward);
  }

  Teuchos::BLAS<int, double> blas_;
  const Tangents& tangents_;
  const Level& cuts_;
  const Communicator& comm_;
  ReducedModel& model_;
  int history_;
  int size_;
  Index states_;  // on this rank's cuts, where each point of a history is one
  double scale_;
  std::vector<Values> basis_;
  Values imagesOutside_;       // (I - V V') S V, by columns
  PointValues loadOutside_;    // (I - V V') g
  std::vector<Values> loads_;  // V' g, by rows
  DenseMatrix projected_;      // V' S V
  PointValues solution_;
};

}  // namespace

std::optional<ReducedSolution> solveByProjection(const Tangents& tangents, ReducedModel& model,
                                                 const PointValues& g) {
  double scale = 0;
  for (Index i = 0; i < g.size(); ++i)
    scale = isFinite(g.data()[i]) ? std::max(scale, magnitude(g.data()[i])) : HUGE_VAL;
  scale = tangents.cuts().comm().max(scale);
  if (!std::isnormal(scale)) return std::nullopt;
  return ReducedSolve(tangents, model, g, scale).run();
}

}  // namespace TimeSchur::Details
