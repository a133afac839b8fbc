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
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

class FieldLinearization : public StageLinearization {
 public:
  explicit FieldLinearization(FieldEquations equations)
      : StageLinearization(equations.model->size() + (equations.integrand ? 1 : 0),
                           equations.parameters, 1),
        equations_(std::move(equations)),
        model_(*equations_.model),
        n_(model_.size()),
        held_(8, 1e-3) {}

  SpatialModel* spatial() const override { return &model_; }
  const Krylov* krylov() const override { return equations_.krylov; }

 private:
  using Solve = std::function<void(double* x, int lanes, bool transposed)>;
  struct Stage {
    StagePoint point;
    bool hasMatrices = false;
    SpatialOperator mass, stiffness;
    FieldEquations::Product byParameter;
    Slopes integrand;
  };

  double normOf(const double* x, Index length) const {
    return laneNorms(model_.comm(), x, length, 1)[0];
  }
  FieldPoint pointOf(int stage) const {
    return stages_[stage].point.view(rule().stepSize(), stage);
  }

  /// y(j) = sum_k h a(j, k) x(k), or with a(k, j), for vectors of `size` entries. For an increment,
  /// the a of an explicit stage counts as 1.
  FieldArray mixed(int stage, const FieldArray& x, bool transposed, bool isIncrement) const {
    const std::size_t size = x.size() / blockSize();
    FieldArray y(x.size(), 0.0);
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
      return [tangent](double* x, int lanes, bool transposed) {
        tangent->solveCoupled(x, lanes, transposed);
      };
    }
    const double scale = diagonal != 0 ? 1 / diagonal : 1;
    return [inverse = model_.inverse(pointOf(stage), scale, diagonal != 0 ? 1 : 0), scale, n = n_](
               double* x, int lanes, bool transposed) {
      inverse.apply(x, x, lanes, transposed);
      for (Index i = 0; i < n * lanes; ++i) x[i] *= scale;
    };
  }

  /// x -= inv(S) residual(x), until the updates are round-off against x or against `reference`.
  template <class Residual>
  bool iterate(int stage, int lanes, bool transposed, double reference, FieldArray& x,
               const Residual& residual) {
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
      FieldArray update = residual(x);
      if (solve == nullptr) {
        solve = &(fresh = approximateInverse(stage));
        held_.makeRoomFor(key);
        if (rule().stepSize() > 0) held_.add(key, fresh);
      }
      (*solve)(update.data(), lanes, transposed);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] -= update[i];
      const auto length = static_cast<Index>(x.size()) / lanes;
      const std::vector<double> changes = laneNorms(model_.comm(), update.data(), length, lanes),
                                sizes = laneNorms(model_.comm(), x.data(), length, lanes);
      double change = 0;  // relative, in the worst lane
      for (int lane = 0; lane < lanes; ++lane) {
        if (!std::isfinite(changes[lane])) return false;
        change =
            std::max(change, changes[lane] / std::max({sizes[lane], reference, smallestNormal}));
      }
      const double rate = iteration > 0 ? change / last : 1;
      if (change * std::min(rate, 1.0) <= goal) return true;
      if (iteration > 0 && rate > 0.5 && fresh && change <= roundOff) return true;
      if (iteration > 0 && rate > slowRate) solve = nullptr;
      last = change;
    }
    return false;
  }

  void moveTo(int stage, const Clocks& clocks, const double* z, const FieldArray& slopes) {
    const FieldArray moves = mixed(stage, slopes, false, false);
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
    FieldArray slopes(blockSize() * n_, 0.0);
    for (std::size_t k = 0; end != nullptr && k < slopes.size(); ++k)
      slopes[k] = isEnd ? (end[k] - z[k]) / rule().diagonal(0) : (end[k % n_] - u[k % n_]) / h;
    const auto residual = [&](const FieldArray& x) {
      moveTo(stage, clocks, z, x);
      FieldArray r(x.size());
      for (int j = 0; j < blockSize(); ++j) model_.residual(pointOf(stage + j), r.data() + j * n_);
      return r;
    };
    if (!isEnd && !iterate(stage, 1, false, normOf(u, n_) / std::abs(h), slopes, residual))
      return false;
    moveTo(stage, clocks, z, slopes);
    FieldArray rates;
    for (int j = 0; equations_.integrand && j < blockSize(); ++j)
      rates.push_back(equations_.integrand(pointOf(stage + j), false).value);
    storeIncrements(stage, slopes, rates, increments, size());
    return true;
  }

  /// From the slopes of the unknowns and of the integral; the stages lie `stride` apart.
  void storeIncrements(int stage, const FieldArray& slopes, const FieldArray& rates,
                       double* increments, Index stride) const {
    const FieldArray own = mixed(stage, slopes, false, true),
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
      if (span() > 0) addSpanTo(own);
      own.hasMatrices = true;
    }
  }

  /// dF/dT = -dF/dx_dot x_dot / T, and the integrand q has the slope q / T.
  void addSpanTo(Stage& stage) const {
    std::vector<double> slope(n_);
    stage.mass(stage.point.xDot.data(), slope.data(), 1, false);
    for (double& entry : slope) entry /= -span();
    stage.byParameter = [this, slope, others = std::move(stage.byParameter)](
                            const double* x, double* y, bool transposed) {
      others(x, y, transposed);
      if (transposed) y[parameters() - 1] = dot(slope, x);
      if (!transposed) addScaled(x[parameters() - 1], slope, y);
    };
    if (equations_.integrand) stage.integrand.byParameter.push_back(stage.integrand.value / span());
  }

  /// inv(S) load, or inv(S') load, in interleaved lanes.
  FieldArray solved(int stage, const FieldArray& load, int lanes, bool transposed) {
    const Index entries = n_ * lanes;
    const auto residual = [&](const FieldArray& x) {
      FieldArray coupled = transposed ? x : mixed(stage, x, false, false), r(x.size());
      for (int j = 0; j < blockSize(); ++j) {
        double* own = coupled.data() + j * entries;
        stages_[stage + j].mass(x.data() + j * entries, r.data() + j * entries, lanes, transposed);
        if (!isExplicit(stage)) stages_[stage + j].stiffness(own, own, lanes, transposed);
      }
      if (transposed) coupled = mixed(stage, coupled, true, false);
      for (std::size_t i = 0; i < r.size(); ++i) r[i] += coupled[i] - load[i];
      return r;
    };
    FieldArray x(load.size(), 0.0);
    if (!iterate(stage, lanes, transposed, 0, x, residual))
      throw SpatialSolveFailure("the linear solver in space does not converge on a step's matrix");
    return x;
  }

  double dot(const std::vector<double>& a, const double* b) const {
    return Details::dot(model_.comm(), a.data(), b, static_cast<Index>(a.size()));
  }

  /// The change of the parameters in one column.
  FieldArray movesOf(int column, const ParameterMoves& moves) const {
    FieldArray dp(parameters(), 0.0);
    for (int j = 0; j < parameters(); ++j)
      moves.ofParameter(j, [&](int moved, double factor) { dp[j] = moved == column ? factor : 0; });
    return dp;
  }

  /// The dK of `count` columns from `first` on, which share the lanes if they are several.
  FieldArray slopesOf(int stage, const double* starts, int first, int count,
                      const ParameterMoves& moves) {
    const int lanes = count > 1 ? fieldLanes : 1;
    const Index entries = n_ * lanes;
    FieldArray z(entries, 0.0), load(blockSize() * entries), term(n_);
    for (int lane = 0; lane < count; ++lane)
      copyToLane(starts + Index{first + lane} * size(), n_, lane, lanes, z.data());
    for (int j = 0; j < blockSize(); ++j) {
      double* own = load.data() + j * entries;
      stages_[stage + j].stiffness(z.data(), own, lanes, false);
      for (int lane = 0; !moves.isNone() && lane < count; ++lane) {
        stages_[stage + j].byParameter(movesOf(first + lane, moves).data(), term.data(), false);
        for (Index i = 0; i < n_; ++i) own[i * lanes + lane] += term[i];
      }
    }
    for (double& entry : load) entry = -entry;
    return solved(stage, load, lanes, false);
  }

  void tangentOfStages(int stage, int columns, const double* starts, const ParameterMoves& moves,
                       double* increments) override {
    makeMatrices(stage);
    // All lanes together cost about as much as four single columns.
    const int fewest = equations_.hasLanes ? 4 : fieldLanes;
    for (int first = 0, count = 0; first < columns; first += count) {
      count = columns - first >= fewest ? std::min(columns - first, fieldLanes) : 1;
      const FieldArray all = slopesOf(stage, starts, first, count, moves);
      for (int column = first; column < first + count; ++column) {
        FieldArray slopes(blockSize() * n_), rates;
        copyFromLane(all.data(), count > 1 ? fieldLanes : 1, column - first, blockSize() * n_,
                     slopes.data());
        if (equations_.integrand) {
          const double* z = starts + Index{column} * size();
          const FieldArray moved = mixed(stage, slopes, false, false), dp = movesOf(column, moves);
          for (int j = 0; j < blockSize(); ++j) {
            const Slopes& q = stages_[stage + j].integrand;
            rates.push_back(dot(q.byState, z) + dot(q.byState, moved.data() + j * n_) +
                            std::inner_product(dp.begin(), dp.end(), q.byParameter.begin(), 0.0));
          }
        }
        storeIncrements(stage, slopes, rates, increments + Index{column} * size(),
                        Index{columns} * size());
      }
    }
  }

  void adjointOfStages(int stage, int columns, double* starts, const double* increments,
                       double* gradients) override {
    makeMatrices(stage);
    for (int column = 0; column < columns; ++column) {
      double *z = starts + Index{column} * size(), *gradient = gradients + column * parameters();
      std::fill_n(z, size(), 0.0);
      FieldArray own, rates, byValue(blockSize() * n_, 0.0), term(n_), byParameter(parameters());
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
      FieldArray load = mixed(stage, own, true, true);
      byValue = mixed(stage, byValue, true, false);
      for (std::size_t i = 0; i < load.size(); ++i) load[i] += byValue[i];
      const FieldArray multipliers = solved(stage, load, 1, true);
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
