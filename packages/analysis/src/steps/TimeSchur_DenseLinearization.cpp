// For a block of stages with the increments D(j) and the values U(j) = z + D(j),
//   implicit:  M D(j) = h sum_k a(j, k) f(U(k)),   W dU = M dz + h a df/dp dp - dM D,
//   explicit:  M D = h f(z),                       M dD = h (df/du dz + df/dp dp) - dM D,
// where W(j, k) = delta(j, k) M - h a(j, k) df/du(U(k)).

#include "steps/TimeSchur_DenseLinearization.hpp"

#include <algorithm>
#include <array>

#include "simd/TimeSchur_SmallLU.hpp"
#include "steps/TimeSchur_StepStart.hpp"

namespace TimeSchur::Details {
namespace {

template <class Value>
using Aligned = std::vector<Value, xsimd::aligned_allocator<Value, 64>>;

template <class Value>
class Factors {
 public:
  /// Factors the matrix with the entries entry(row, column).
  template <class Entry>
  void factor(int size, const Entry& entry) {
    if (size != size_) {
      Arena counter(nullptr);
      const SmallLU<Value, dynamic> measured(counter, size);
      memory_.resize(counter.used());
      Arena arena(memory_.data());
      lu_.emplace(arena, size_ = size);
    }
    for (int row = 0; row < size; ++row) {
      for (int column = 0; column < size; ++column) (*lu_)(row, column) = entry(row, column);
    }
    lu_->factor();
  }
  void solve(Value* x) { lu_->solve(x); }
  void solveTransposed(Value* x) { lu_->solveTransposed(x); }

 private:
  int size_ = 0;
  Aligned<char> memory_;
  std::optional<SmallLU<Value, dynamic>> lu_;
};

template <class Value>
class DenseLinearization : public StageLinearization {
 public:
  explicit DenseLinearization(DenseEquations equations)
      : StageLinearization(equations.size, static_cast<int>(equations.p.size()), laneCount<Value>),
        equations_(std::move(equations)),
        entries_(equations_.function->entries()),
        n_(equations_.size),
        values_(Scheme::maxStages * n_),
        update_(values_),
        weighted_(n_) {
    if (hasMass()) massFactors_.factor(n_, [&](int i, int k) { return mass(i, k); });
  }

  void addSpanAsParameter(double span) override {
    StepLinearization::addSpanAsParameter(span);
    for (int i = 0; i < n_; ++i) {
      for (int k = 0; k < n_; ++k) {
        if (mass(i, k) != 0)
          equations_.massSlopes.push_back({i, k, parameters() - 1, -mass(i, k) / span});
      }
    }
  }

 private:
  struct Stage {
    Aligned<Value> f, byState, byParameter, increment;
    Factors<Value> factors;  // of the block that it begins
  };

  bool hasMass() const { return !equations_.mass.empty(); }
  double mass(int i, int k) const {
    return hasMass() ? equations_.mass[i * n_ + k] : i == k ? 1 : 0;
  }

  Value massTimes(int i, const Value* x, bool transposed) const {
    if (!hasMass()) return x[i];
    Value sum = 0.0;
    for (int k = 0; k < n_; ++k) sum += (transposed ? mass(k, i) : mass(i, k)) * x[k];
    return sum;
  }

  void evaluate(int stage, const Clocks& clocks, const Value* u, bool byState, bool byParameter) {
    Stage& own = stages_[stage];
    own.f.resize(n_);
    own.byState.resize(n_ * n_);
    own.byParameter.resize(entries_.size());
    alignas(64) double times[fieldLanes];
    for (int lane = 0; lane < lanes(); ++lane)
      times[lane] = clocks[lane].at(rule().scheme().c[stage]);
    const auto raw = [](Aligned<Value>& values) {
      return reinterpret_cast<double*>(values.data());
    };
    equations_.function->evaluateLimits(
        size(), lanes(), times, reinterpret_cast<const double*>(u), equations_.p.data(),
        stepStart ? stepStart->modes() : nullptr, raw(own.f), byState ? raw(own.byState) : nullptr,
        byParameter && !entries_.empty() ? raw(own.byParameter) : nullptr);
  }

  void factorBlock(int stage) {
    Value steps[Scheme::maxStages][Scheme::maxStages];
    for (int j = 0; j < blockSize(); ++j) {
      for (int k = 0; k < blockSize(); ++k) steps[j][k] = coefficient(stage, j, k) * h_;
    }
    while (static_cast<int>(places_.size()) < blockSize() * n_)
      places_.push_back(std::div(static_cast<int>(places_.size()), n_));
    stages_[stage].factors.factor(blockSize() * n_, [&](int row, int column) {
      const std::div_t a = places_[row], b = places_[column];
      return (a.quot == b.quot ? mass(a.rem, b.rem) : 0.0) -
             steps[a.quot][b.quot] * stages_[stage + b.quot].byState[a.rem * n_ + b.rem];
    });
  }

  /// Newton's method from `values_`. The matrices are those of its last iterate but one.
  bool findValues(int stage, const Clocks& clocks, const Value* z) {
    constexpr int mostIterations = 40;
    constexpr double tolerance = 1e-10, roundOff = 1e-7;
    const int stages = blockSize();
    Value last = HUGE_VAL;
    for (int iteration = 0; iteration < mostIterations; ++iteration) {
      for (int j = 0; j < stages; ++j) evaluate(stage + j, clocks, &values_[j * n_], true, false);
      for (int j = 0; j < stages; ++j) {
        for (int i = 0; i < n_; ++i) weighted_[i] = values_[j * n_ + i] - z[i];
        for (int i = 0; i < n_; ++i) {
          Value slope = 0.0;
          for (int k = 0; k < stages; ++k)
            slope += coefficient(stage, j, k) * stages_[stage + k].f[i];
          update_[j * n_ + i] = massTimes(i, weighted_.data(), false) - h_ * slope;
        }
      }
      factorBlock(stage);
      stages_[stage].factors.solve(update_.data());
      if (!allLanes(allFinite(update_.data(), stages * n_))) return false;
      Value own = 0.0, change = 0.0, largest = 0.0;
      for (int j = 0, at = 0; j < stages; ++j) {
        for (int i = 0; i < n_; ++i, ++at) {
          values_[at] -= update_[at];
          const Value size = magnitude(values_[at]) + magnitude(z[i]) + smallestNormal;
          own = larger(own, magnitude(update_[at]) - tolerance * size);
          change = larger(change, magnitude(update_[at]));
          largest = larger(largest, size);
        }
      }
      // An unknown that is only the round-off of the others ends once the updates stop shrinking.
      if (allLanes(own <= Value(0.0) || (change <= roundOff * largest && change >= 0.5 * last)))
        return true;
      last = change;
    }
    return false;
  }

  bool solveStages(int stage, const Clocks& clocks, const double* start, const double* first,
                   const double* last, double* result) override {
    const Value *z = entriesAs<Value>(start), *u = entriesAs<Value>(first);
    const Value* end = last != nullptr ? entriesAs<Value>(last) : u;
    Value* increments = entriesAs<Value>(result);
    for (int lane = 0; stage == 0 && lane < lanes(); ++lane)
      setLane(h_, lane, clocks[lane].stepSize);
    if (isExplicit(stage)) {
      evaluate(stage, clocks, z, true, true);
      for (int i = 0; i < n_; ++i) increments[i] = h_ * stages_[stage].f[i];
      if (hasMass()) massFactors_.solve(increments);
    } else {
      const auto isFoundFrom = [&](const Value* target) {
        for (int j = 0; j < blockSize(); ++j) {
          const double c = rule().scheme().c[stage + j];
          for (int i = 0; i < n_; ++i) values_[j * n_ + i] = (1 - c) * u[i] + c * target[i];
        }
        return findValues(stage, clocks, z);
      };
      if (!isFoundFrom(end) && (end == u || !isFoundFrom(u))) return false;
      for (int j = 0; j < blockSize(); ++j) {
        if (!entries_.empty()) evaluate(stage + j, clocks, &values_[j * n_], false, true);
        for (int i = 0; i < n_; ++i) increments[j * n_ + i] = values_[j * n_ + i] - z[i];
      }
    }
    for (int j = 0; !equations_.massSlopes.empty() && j < blockSize(); ++j)
      stages_[stage + j].increment.assign(increments + j * n_, increments + (j + 1) * n_);
    return true;
  }

  /// Adds the terms in dp to the right-hand sides of stage `stage + j`, one for each column.
  void addParameterTerms(int stage, int j, const ParameterMoves& moves, Value* sides) {
    for (int k = 0; k < blockSize(); ++k) {
      const Value step = (isExplicit(stage) ? 1 : coefficient(stage, j, k)) * h_;
      for (std::size_t e = 0; e < entries_.size(); ++e) {
        moves.ofParameter(entries_[e].parameter, [&](int column, double factor) {
          sides[column * n_ + entries_[e].row] += factor * step * stages_[stage + k].byParameter[e];
        });
      }
    }
    for (const SlopeFunction::MassSlope& slope : equations_.massSlopes) {
      moves.ofParameter(slope.parameter, [&](int column, double factor) {
        sides[column * n_ + slope.row] -=
            factor * slope.value * stages_[stage + j].increment[slope.column];
      });
    }
  }

  void tangentOfStages(int stage, int columns, const double* start, const ParameterMoves& moves,
                       double* result) override {
    const Value* z = entriesAs<Value>(start);
    Value* increments = entriesAs<Value>(result);
    const int block = columns * n_, stages = blockSize();
    const bool isImplicit = !isExplicit(stage);
    const Value* byState = stages_[stage].byState.data();
    for (int j = 0; j < stages; ++j) {
      for (int first = 0; first < block; first += n_) {
        for (int i = 0; i < n_; ++i) {
          Value sum = 0.0;
          for (int k = 0; !isImplicit && k < n_; ++k) sum += byState[i * n_ + k] * z[first + k];
          increments[j * block + first + i] =
              isImplicit ? massTimes(i, z + first, false) : h_ * sum;
        }
      }
      addParameterTerms(stage, j, moves, increments + j * block);
    }

    for (int first = 0; first < block; first += n_) {
      if (!isImplicit && hasMass()) massFactors_.solve(increments + first);
      if (!isImplicit) continue;
      for (int j = 0; j < stages; ++j)
        std::copy_n(increments + j * block + first, n_, &update_[j * n_]);
      stages_[stage].factors.solve(update_.data());
      for (int j = 0; j < stages; ++j) {
        for (int i = 0; i < n_; ++i)
          increments[j * block + first + i] = update_[j * n_ + i] - z[first + i];
      }
    }
  }

  /// The transpose of addParameterTerms(), for the multipliers of one column in `update_`. Leaves
  /// those of the last stage's f in `weighted_`.
  void addParameterGradient(int stage, Value* gradient) {
    for (int k = 0; k < blockSize(); ++k) {
      for (int i = 0; i < n_; ++i) {
        Value sum = (isExplicit(stage) ? 1 : coefficient(stage, 0, k)) * update_[i];
        for (int j = 1; j < blockSize(); ++j) sum += coefficient(stage, j, k) * update_[j * n_ + i];
        weighted_[i] = h_ * sum;
      }
      const Stage& own = stages_[stage + k];
      for (std::size_t e = 0; e < entries_.size(); ++e)
        gradient[entries_[e].parameter] += weighted_[entries_[e].row] * own.byParameter[e];
      for (const SlopeFunction::MassSlope& slope : equations_.massSlopes) {
        gradient[slope.parameter] -=
            slope.value * update_[k * n_ + slope.row] * own.increment[slope.column];
      }
    }
  }

  void adjointOfStages(int stage, int columns, double* start, const double* given,
                       double* gradients) override {
    const Value* increments = entriesAs<Value>(given);
    const int block = columns * n_, stages = blockSize();
    const bool isImplicit = !isExplicit(stage);

    const Value* byState = stages_[stage].byState.data();
    for (int column = 0; column < columns; ++column) {
      const Value* own = increments + column * n_;
      Value* z = entriesAs<Value>(start) + column * n_;
      for (int j = 0; j < stages; ++j) std::copy_n(own + j * block, n_, &update_[j * n_]);
      if (isImplicit) stages_[stage].factors.solveTransposed(update_.data());
      if (!isImplicit && hasMass()) massFactors_.solveTransposed(update_.data());
      addParameterGradient(stage, entriesAs<Value>(gradients) + column * parameters());
      for (int i = 0; i < n_; ++i) {
        Value sum = 0.0;
        for (int k = 0; !isImplicit && k < n_; ++k) sum += byState[k * n_ + i] * weighted_[k];
        for (int j = 0; isImplicit && j < stages; ++j)
          sum += massTimes(i, &update_[j * n_], true) - own[j * block + i];
        z[i] = sum;
      }
    }
  }

  DenseEquations equations_;
  const std::vector<SlopeFunction::Entry>& entries_;
  int n_;
  Value h_ = 0.0;
  std::array<Stage, Scheme::maxStages> stages_;
  Factors<Value> massFactors_;
  std::vector<std::div_t> places_;  // the stage and the unknown of each row of a block
  Aligned<Value> values_, update_, weighted_;
};

}  // namespace

std::unique_ptr<StepLinearization> linearizeDensely(DenseEquations equations, int lanes) {
  if (lanes == 1) return std::make_unique<DenseLinearization<double>>(std::move(equations));
  return std::make_unique<DenseLinearization<FieldPack>>(std::move(equations));
}

}  // namespace TimeSchur::Details
