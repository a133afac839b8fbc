// A block of stages has the slopes K(j) and the values U(j) = z + sum_k h a(j, k) K(k), with
// F(K(j), U(j)) = 0. So S dK = -(dF/dx dz + dF/dp dp), for S = dF/dx_dot + dF/dx h a. Factors are
// held from step to step, and each solve with S is refined on the true matrices to round-off.

#include "steps/TimeSchur_FieldLinearization.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "spatial/TimeSchur_MatrixCache.hpp"
#include "stepping/TimeSchur_FieldNewton.hpp"
#include "stepping/TimeSchur_StepTangent.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

class FieldLinearization : public StepLinearization {
 public:
  explicit FieldLinearization(FieldEquations equations)
      : StepLinearization(equations.model->size() + (equations.integrand ? 1 : 0),
                          equations.parameters, 1),
        equations_(std::move(equations)),
        model_(*equations_.model),
        n_(model_.size()),
        held_(8, 1e-3) {}

 private:
  using Solve = std::function<void(double* x, bool transposed)>;
  struct Stage {
    StagePoint point;
    bool hasMatrices = false;
    SpatialOperator mass, stiffness;
    FieldEquations::Product byParameter;
    Slopes integrand;
  };

  bool isExplicit(int stage) const { return !rule().isCoupled() && rule().diagonal(stage) == 0; }
  double normOf(const double* x, Index length) const {
    return laneNorms(model_.comm(), x, length, 1)[0];
  }
  FieldPoint pointOf(int stage) const {
    return stages_[stage].point.view(rule().stepSize(), stage);
  }

  /// y(j) = sum_k h a(j, k) x(k), or with a(k, j), for vectors of `size` entries. For an increment,
  /// the a of an explicit stage counts as 1.
  Values mixed(int stage, const Values& x, bool transposed, bool isIncrement) const {
    const std::size_t size = x.size() / blockSize();
    Values y(x.size(), 0.0);
    for (int j = 0; j < blockSize(); ++j) {
      for (int k = 0; k < blockSize(); ++k) {
        const double a = isIncrement && isExplicit(stage) ? 1
                         : transposed                     ? coefficient(stage, k, j)
                                                          : coefficient(stage, j, k);
        for (std::size_t i = 0; i < size; ++i)
          y[j * size + i] += rule().stepSize() * a * x[k * size + i];
      }
    }
    return y;
  }

  Solve approximateInverse(int stage) {
    const double diagonal = rule().diagonal(stage);
    if (rule().isCoupled()) {
      const auto tangent = std::make_shared<StepTangent>(
          model_, *equations_.krylov, rule(), std::vector{stages_[blockSize() / 2].point});
      return [tangent](double* x, bool transposed) { tangent->solveCoupled(x, 1, transposed); };
    }
    const double scale = diagonal != 0 ? 1 / diagonal : 1;
    return [inverse = model_.inverse(pointOf(stage), scale, diagonal != 0 ? 1 : 0), scale, n = n_](
               double* x, bool transposed) {
      inverse.apply(x, x, 1, transposed);
      for (Index i = 0; i < n; ++i) x[i] *= scale;
    };
  }

  /// x -= inv(S) residual(x), until the updates are round-off against x or against `reference`.
  template <class Residual>
  bool iterate(int stage, bool transposed, double reference, Values& x, const Residual& residual) {
    constexpr int mostIterations = 60;
    constexpr double goal = 1e-14, roundOff = 1e-9, slowRate = 0.1;
    const MatrixKey key{isExplicit(stage) ? 0 : blockSize(),
                        rule().isCoupled()  ? std::abs(rule().stepSize())
                        : isExplicit(stage) ? 1
                                            : std::abs(rule().diagonal(stage))};
    const Solve* solve = rule().stepSize() > 0 ? held_.find(key) : nullptr;
    Solve fresh;
    double last = HUGE_VAL;
    for (int iteration = 0; iteration < mostIterations; ++iteration) {
      Values update = residual(x);
      if (solve == nullptr) {
        solve = &(fresh = approximateInverse(stage));
        held_.makeRoomFor(key);
        if (rule().stepSize() > 0) held_.add(key, fresh);
      }
      (*solve)(update.data(), transposed);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] -= update[i];
      const auto length = static_cast<Index>(x.size());
      const double change = normOf(update.data(), length);
      const double size = std::max(normOf(x.data(), length), reference);
      if (!std::isfinite(change)) return false;
      const double rate = iteration > 0 ? change / last : 1;
      if (change * std::min(rate, 1.0) <= goal * size) return true;
      if (iteration > 0 && rate > 0.5 && fresh && change <= roundOff * size) return true;
      if (iteration > 0 && rate > slowRate) solve = nullptr;
      last = change;
    }
    return false;
  }

  void moveTo(int stage, const Clocks& clocks, const double* z, const Values& slopes) {
    const Values moves = mixed(stage, slopes, false, false);
    for (int j = 0; j < blockSize(); ++j) {
      Stage& own = stages_[stage + j];
      own.hasMatrices = false;
      own.point.t = clocks[0].at(rule().scheme().c[stage + j]);
      own.point.xDot.assign(slopes.begin() + j * n_, slopes.begin() + (j + 1) * n_);
      own.point.x.resize(n_);
      for (Index i = 0; i < n_; ++i) own.point.x[i] = z[i] + moves[j * n_ + i];
    }
  }

  bool solveStages(int stage, const Clocks& clocks, const double* z, const double* u,
                   const double* end, double* increments) override {
    const Scheme& scheme = rule().scheme();
    const double h = rule().stepSize();
    const bool isEnd = end != nullptr && scheme.stages == 1 && scheme.solvesConstraints();
    Values slopes(blockSize() * n_, 0.0);
    for (std::size_t k = 0; end != nullptr && k < slopes.size(); ++k)
      slopes[k] = isEnd ? (end[k] - z[k]) / rule().diagonal(0) : (end[k % n_] - u[k % n_]) / h;
    const auto residual = [&](const Values& x) {
      moveTo(stage, clocks, z, x);
      Values r(x.size());
      for (int j = 0; j < blockSize(); ++j) model_.residual(pointOf(stage + j), r.data() + j * n_);
      return r;
    };
    if (!isEnd && !iterate(stage, false, normOf(u, n_) / std::abs(h), slopes, residual))
      return false;
    moveTo(stage, clocks, z, slopes);
    Values rates;
    for (int j = 0; equations_.integrand && j < blockSize(); ++j)
      rates.push_back(equations_.integrand(pointOf(stage + j), false).value);
    storeIncrements(stage, slopes, rates, increments, size());
    return true;
  }

  /// From the slopes of the unknowns and of the integral; the stages lie `stride` apart.
  void storeIncrements(int stage, const Values& slopes, const Values& rates, double* increments,
                       Index stride) const {
    const Values own = mixed(stage, slopes, false, true),
                 integral = mixed(stage, rates, false, true);
    for (int j = 0; j < blockSize(); ++j) {
      std::copy_n(own.begin() + j * n_, n_, increments + j * stride);
      if (!rates.empty()) increments[j * stride + n_] = integral[j];
    }
  }

  void makeMatrices(int stage) {
    for (int j = stage; j < stage + blockSize() && !stages_[j].hasMatrices; ++j) {
      Stage& own = stages_[j];
      own.mass = model_.mass(pointOf(j));
      own.stiffness = model_.stiffness(pointOf(j));
      own.byParameter = equations_.byParameter(pointOf(j));
      if (equations_.integrand) own.integrand = equations_.integrand(pointOf(j), true);
      own.hasMatrices = true;
    }
  }

  /// inv(S) load, or inv(S') load.
  Values solved(int stage, const Values& load, bool transposed) {
    const auto residual = [&](const Values& x) {
      Values coupled = transposed ? x : mixed(stage, x, false, false), r(x.size());
      for (int j = 0; j < blockSize(); ++j) {
        double* own = coupled.data() + j * n_;
        stages_[stage + j].mass(x.data() + j * n_, r.data() + j * n_, 1, transposed);
        if (!isExplicit(stage)) stages_[stage + j].stiffness(own, own, 1, transposed);
      }
      if (transposed) coupled = mixed(stage, coupled, true, false);
      for (std::size_t i = 0; i < r.size(); ++i) r[i] += coupled[i] - load[i];
      return r;
    };
    Values x(load.size(), 0.0);
    if (!iterate(stage, transposed, 0, x, residual))
      throw SpatialSolveFailure("the linear solver in space does not converge on a step's matrix");
    return x;
  }

  double dot(const Values& a, const double* b) const {
    double sum = std::inner_product(a.begin(), a.end(), b, 0.0);
    model_.comm().sumInSpace(&sum, 1);
    return sum;
  }

  void tangentOfStages(int stage, int columns, const double* starts, const ParameterMoves& moves,
                       double* increments) override {
    makeMatrices(stage);
    for (int column = 0; column < columns; ++column) {
      const double* z = starts + Index{column} * size();
      Values dp(parameters(), 0.0), load(blockSize() * n_), term(n_), rates;
      for (int j = 0; j < parameters(); ++j)
        moves.ofParameter(j,
                          [&](int moved, double factor) { dp[j] = moved == column ? factor : 0; });
      for (int j = 0; j < blockSize(); ++j) {
        stages_[stage + j].stiffness(z, load.data() + j * n_, 1, false);
        stages_[stage + j].byParameter(dp.data(), term.data(), false);
        for (Index i = 0; i < n_; ++i) load[j * n_ + i] = -load[j * n_ + i] - term[i];
      }
      const Values slopes = solved(stage, load, false), moved = mixed(stage, slopes, false, false);
      for (int j = 0; equations_.integrand && j < blockSize(); ++j) {
        const Slopes& q = stages_[stage + j].integrand;
        rates.push_back(dot(q.byState, z) + dot(q.byState, moved.data() + j * n_) +
                        std::inner_product(dp.begin(), dp.end(), q.byParameter.begin(), 0.0));
      }
      storeIncrements(stage, slopes, rates, increments + Index{column} * size(),
                      Index{columns} * size());
    }
  }

  void adjointOfStages(int stage, int columns, double* starts, const double* increments,
                       double* gradients) override {
    makeMatrices(stage);
    for (int column = 0; column < columns; ++column) {
      double *z = starts + Index{column} * size(), *gradient = gradients + column * parameters();
      std::fill_n(z, size(), 0.0);
      Values own, rates, byValue(blockSize() * n_, 0.0), term(n_), byParameter(parameters());
      for (int j = 0; j < blockSize(); ++j) {
        const double* given = increments + (Index{j} * columns + column) * size();
        own.insert(own.end(), given, given + n_);
        if (equations_.integrand) rates.push_back(given[n_]);
      }
      rates = mixed(stage, rates, true, true);
      for (int j = 0; j < static_cast<int>(rates.size()); ++j) {
        const Slopes& q = stages_[stage + j].integrand;
        for (Index i = 0; i < n_; ++i) z[i] += byValue[j * n_ + i] = rates[j] * q.byState[i];
        for (int k = 0; k < parameters(); ++k) gradient[k] += rates[j] * q.byParameter[k];
      }
      Values load = mixed(stage, own, true, true);
      byValue = mixed(stage, byValue, true, false);
      for (std::size_t i = 0; i < load.size(); ++i) load[i] += byValue[i];
      const Values multipliers = solved(stage, load, true);
      for (int j = 0; j < blockSize(); ++j) {
        stages_[stage + j].stiffness(multipliers.data() + j * n_, term.data(), 1, true);
        stages_[stage + j].byParameter(multipliers.data() + j * n_, byParameter.data(), true);
        for (Index i = 0; i < n_; ++i) z[i] -= term[i];
        for (int k = 0; k < parameters(); ++k) gradient[k] -= byParameter[k];
      }
    }
  }

  FieldEquations equations_;
  SpatialModel& model_;
  Index n_;
  std::array<Stage, Scheme::maxStages> stages_;
  MatrixCache<Solve> held_;
};

}  // namespace

std::unique_ptr<StepLinearization> linearizeField(FieldEquations equations) {
  return std::make_unique<FieldLinearization>(std::move(equations));
}

}  // namespace TimeSchur::Details
