#include "thyra/TimeSchur_ImposedValues.hpp"

#include <algorithm>
#include <cmath>

#include "model/TimeSchur_UnfitModel.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr const char* needsConstraints =
    "Only an implicit model under a stiffly accurate stepper, such as \"Backward Euler\" or "
    "\"Radau IIA\", can follow that. Otherwise the value must be constant, and in the initial "
    "state.";

/// Beyond the round-off that a model may clip away.
bool differs(double given, double written, const Values& state) {
  if (given == written || !std::isfinite(given)) return false;
  const auto [least, most] = std::minmax_element(state.begin(), state.end());
  return std::abs(written - given) > 1e-12 * std::max(-*least, *most);
}

}  // namespace

void ImposedValues::find(ModelCalls& calls, const FieldPoint& start, bool asConstraints) {
  const std::size_t size = calls.givenState().size();
  areConstraints_ = asConstraints;
  isImposed_.assign(size, 1);
  first_.clear();
  for (const double move : {1e-6, -1e-6}) {
    // No entry changes its sign, which might leave the model's domain.
    Values x(start.x, start.x + size);
    for (double& entry : x) entry = entry != 0 ? entry * (1 + move) : 1e-9 * (1 + move);
    FieldPoint point = start;
    point.x = x.data();
    Values f(size, notANumber);
    messageOf([&] { f = calls.f(point, 0); });
    const Values& written = calls.stateAfterCall();
    if (first_.empty()) first_ = written;
    for (std::size_t i = 0; i < size; ++i) {
      if (written[i] == x[i] || written[i] != first_[i] || f[i] != 0) isImposed_[i] = 0;
    }
    existAnywhere_ = comm_.anyInSpace(std::count(isImposed_.begin(), isImposed_.end(), 1) > 0);
    if (!existAnywhere_) break;
  }

  if (!survives([&] { calls.f(start, 0); })) return;
  const Values& written = calls.stateAfterCall();
  std::string fault;
  for (std::size_t i = 0; i < size && fault.empty(); ++i) {
    if ((isImposed_[i] != 0 && asConstraints) || !differs(start.x[i], written[i], written))
      continue;
    fault = text("The model writes ", written[i], " into local entry ", i, " of x, where the ",
                 "initial state has ", start.x[i], ". ",
                 isImposed_[i] != 0 ? needsConstraints
                                    : "That is followed only for a value that does not depend on "
                                      "x, with a residual of zero. Make it an equation.");
  }
  fault = comm_.firstMessageInSpace(fault);
  if (!fault.empty()) throw UnfitModel(fault);
}

void ImposedValues::correctResidual(ModelCalls& calls, const Values& f, const FieldPoint& point,
                                    int lane, double* residual) const {
  const Values &given = calls.givenState(), &written = calls.stateAfterCall();
  std::string fault;
  for (Index i = 0, size = existAnywhere_ || given != written ? static_cast<Index>(f.size()) : 0;
       i < size && fault.empty(); ++i) {
    const Index at = i * point.lanes + lane;
    const bool isImposed = isImposed_[i] != 0;
    if (!std::isfinite(f[i])) continue;
    if (isImposed ? f[i] != 0 : f[i] == 0 && differs(given[i], written[i], written)) {
      fault = text("The model ", isImposed ? "no longer imposes" : "begins to impose",
                   " a value by writing into ", "local entry ", i,
                   " of x. Make it an equation, such as x - g(t) = 0.");
    } else if (isImposed && areConstraints_) {
      residual[at] = given[i] - written[i];
    } else if (isImposed) {
      residual[at] = point.xDot != nullptr ? point.rate * point.xDot[at] : 0;
      if (differs(first_[i], written[i], written))
        fault = text("The value that the model writes into local entry ", i, " of x changes. ",
                     needsConstraints);
    }
  }
  fault = comm_.firstMessageInSpace(fault);
  if (!fault.empty()) throw UnfitModel(fault);
}

SparseMatrix ImposedValues::corrected(const SparseMatrix& whole, double alpha, double beta) const {
  if (!existAnywhere_) return whole;
  const Values isImposed =
      comm_.joinInSpace(isImposed_.data(), static_cast<int>(isImposed_.size()));
  const SparsePattern& pattern = *whole.pattern;
  std::vector<Triplet> entries;
  for (int row = 0; row < whole.rows(); ++row) {
    if (isImposed[row] != 0) entries.push_back({row, row, diagonal(alpha, beta)});
    for (int k = pattern.offsets[row]; isImposed[row] == 0 && k < pattern.offsets[row + 1]; ++k)
      entries.push_back({row, pattern.indices[k], whole.values[k]});
  }
  return SparseMatrix::fromTriplets(whole.rows(), entries);
}

// With P zero on the imposed rows and one on the others: P A + diagonal (I - P).
SpatialOperator ImposedValues::corrected(SpatialOperator matrix, double alpha, double beta) const {
  if (!existAnywhere_) return matrix;
  return [matrix = std::move(matrix), isImposed = isImposed_, diagonal = diagonal(alpha, beta)](
             const double* x, double* y, int lanes, bool transposed) {
    const Values given(x, x + isImposed.size() * lanes);
    const auto project = [&](const double* from) {
      for (std::size_t k = 0; k < given.size(); ++k) y[k] = isImposed[k / lanes] != 0 ? 0 : from[k];
    };
    if (transposed) project(x);
    matrix(transposed ? y : x, y, lanes, transposed);
    if (!transposed) project(y);
    for (std::size_t k = 0; k < given.size(); ++k)
      y[k] += diagonal * isImposed[k / lanes] * given[k];
  };
}

// The model's imposed rows are diagonal, so ours are those of inv(D) A for a diagonal D.
SpatialOperator ImposedValues::correctedInverse(SpatialOperator solve,
                                                const SpatialOperator& matrix, double alpha,
                                                double beta) const {
  if (!existAnywhere_) return solve;
  if (diagonal(alpha, beta) == 0) throw SpatialSolveFailure("the mass matrix is singular");
  Values scales(isImposed_.size());
  matrix(isImposed_.data(), scales.data(), 1, false);
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = isImposed_[i] != 0 ? scales[i] / diagonal(alpha, beta) : 1;
  return
      [solve = std::move(solve), scales](const double* x, double* y, int lanes, bool transposed) {
        const auto scale = [&](const double* from) {
          for (std::size_t k = 0; k < scales.size() * lanes; ++k)
            y[k] = scales[k / lanes] * from[k];
        };
        if (!transposed) scale(x);
        solve(transposed ? x : y, y, lanes, transposed);
        if (transposed) scale(y);
      };
}

}  // namespace TimeSchur::Details
