#include "dense/TimeSchur_MassMatrix.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "TimeSchur_InvalidInput.hpp"
#include "model/TimeSchur_Names.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// Scales each line of n entries, `stride` apart, to a largest entry of 1. Returns the factors.
Values equilibrate(Values& matrix, int n, int lineStride, int stride) {
  Values factors(n, 1.0);
  for (int line = 0; line < n; ++line) {
    double largest = 0;
    for (int k = 0; k < n; ++k)
      largest = std::max(largest, std::abs(matrix[line * lineStride + k * stride]));
    if (largest > 0) factors[line] = 1 / largest;
    for (int k = 0; k < n; ++k) matrix[line * lineStride + k * stride] *= factors[line];
  }
  return factors;
}

/// The rank is judged after scaling, so that it does not depend on units.
std::vector<Values> leftNullSpace(Values matrix, int n) {
  const Values rowFactors = equilibrate(matrix, n, n, 1);
  equilibrate(matrix, n, 1, n);
  // LAPACK reads rows as columns, so its right singular vectors are the left ones.
  Values singular(n);
  Values vectors(matrix.size());
  Values work(10 * n);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESVD('N', 'A', n, n, matrix.data(), n, singular.data(), nullptr,
                                       1, vectors.data(), n, work.data(), 10 * n, nullptr, &info);
  if (info != 0) throw InvalidInput("The rank of the mass matrix could not be found.");
  std::vector<Values> basis;
  for (int k = 0; k < n; ++k) {
    if (singular[k] > 16 * n * machineEpsilon * singular[0]) continue;
    basis.emplace_back(n);
    for (int i = 0; i < n; ++i) basis.back()[i] = rowFactors[i] * vectors[i * n + k];
  }
  return basis;
}

Values transposed(const Values& matrix, int n) {
  Values result(matrix.size());
  for (int k = 0; k < n * n; ++k) result[k] = matrix[k % n * n + k / n];
  return result;
}

double dot(const Values& a, const double* b) {
  return std::inner_product(a.begin(), a.end(), b, 0.0);
}

Array inverted(Values matrix, int n) {
  Array inverse = zeros("inverseMass", Index{n} * n);
  for (int i = 0; i < n; ++i) inverse(i * n + i) = 1;
  std::vector<int> pivots(n);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(n, n, matrix.data(), n, pivots.data(), inverse.data(), n,
                                      &info);
  if (info != 0) throw InvalidInput("The mass matrix could not be inverted.");
  return inverse;
}

}  // namespace

MassMatrix::MassMatrix(const ModelInfo& model) {
  if (model.mass.empty()) return;
  if (!allFinite(model.mass.data(), model.size * model.size)) {
    throw InvalidInput("The mass matrix has an entry that is not finite.");
  }
  matrix_ = allocate("mass", static_cast<Index>(model.mass.size()));
  std::copy(model.mass.begin(), model.mass.end(), matrix_.data());
  constraints_ = leftNullSpace(model.mass, model.size);
  if (isSingular()) {
    freedoms_ = leftNullSpace(transposed(model.mass, model.size), model.size);
  } else {
    inverse_ = inverted(model.mass, model.size);
  }
}

Values MassMatrix::algebraicBlock(const Values& jacobian) const {
  Values block;
  for (const Values& v : freedoms_) {
    Values slopes(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) slopes[i] = dot(v, jacobian.data() + i * v.size());
    for (const Values& w : constraints_) block.push_back(dot(w, slopes.data()));
  }
  block.resize(constraints_.size() * constraints_.size(), 0.0);
  return block;
}

std::string MassMatrix::inconsistency(const Propagator& model, double t,
                                      const Values& state) const {
  if (!isSingular()) return {};
  const std::size_t n = state.size();
  Values f(n);
  Values jacobian(n * n);
  model.linearize(t, state.data(), f.data(), jacobian.data());
  // A relative change of 1e-6 in the state would explain this much of each f(i).
  Values slack(n, 0.0);
  for (std::size_t i = 0; i < n * n; ++i) {
    if (isFinite(jacobian[i]))
      slack[i / n] += std::abs(jacobian[i]) * (1e-6 * std::abs(state[i % n]) + 1e-14);
  }
  for (const Values& w : constraints_) {
    double residual = 0;
    double allowed = 0;
    std::size_t dominant = 0;
    for (std::size_t i = 0; i < n; ++i) {
      residual += w[i] * f[i];
      allowed += std::abs(w[i]) * (slack[i] + 1e-12 * std::abs(f[i]));
      if (std::abs(w[i] * f[i]) > std::abs(w[dominant] * f[dominant])) dominant = i;
    }
    if (std::abs(residual) > allowed) {
      return text(
          "The \"Initial State\" is inconsistent: the singular mass matrix leaves an algebraic "
          "equation, mainly equation ",
          dominant + 1, ", that of ", nameOfUnknown(model.info().names, dominant),
          ", and that is off by ", residual / w[dominant],
          ". Give a state that satisfies it to 6 digits. With \"Stepper/Initial Condition "
          "Consistency\" set to \"Consistent\", "
          "one near enough for Newton's method will do.");
    }
  }
  return {};
}

void MassMatrix::makeConsistent(const Propagator& model, double t, Values& state) const {
  solveConstraints(
      [&](const double* u, double* f, double* jacobian) { model.linearize(t, u, f, jacobian); },
      state);
}

void MassMatrix::makeConsistent(const Conditions& model, double t, const Values& modes,
                                Values& state) const {
  solveConstraints([&](const double* u, double* f,
                       double* jacobian) { model.linearize(t, u, modes, f, jacobian); },
                   state);
}

// The constraints W' f = 0 hold at all times, so W' (df/du u' + df/dt) = 0 beside M u' = f. The
// rows are scaled, and solved in the least-squares sense.
Values MassMatrix::slopeAt(const Conditions& model, double t, const Values& modes,
                           const double* state, int n) const {
  Values f(n), jacobian(isSingular() ? n * n : 0), slope(n);
  model.linearize(t, state, modes, f.data(), isSingular() ? jacobian.data() : nullptr);
  if (matrix() == nullptr) return f;
  if (!isSingular()) {
    for (Index i = 0; i < n; ++i) slope[i] = dot(f, inverse() + i * n);
    return slope;
  }
  const int rows = n + constraints();
  const Values rates = model.rates(t, state, modes), columns = transposed(jacobian, n);
  Values system(Index{rows} * n), singular(n), work(Index{10} * rows);
  for (Index i = 0; i < rows; ++i) {
    Values row(n);
    for (Index j = 0; j < n; ++j)
      row[j] = i < n ? matrix()[i * n + j] : dot(constraints_[i - n], &columns[j * n]);
    if (i >= n) f.push_back(-dot(constraints_[i - n], rates.data()));
    const double largest = std::abs(*std::max_element(
        row.begin(), row.end(), [](double a, double b) { return std::abs(a) < std::abs(b); }));
    f[i] = largest > 0 ? f[i] / largest : 0;
    for (Index j = 0; largest > 0 && j < n; ++j) system[j * rows + i] = row[j] / largest;
  }
  if (!allFinite(system.data(), rows * n)) return Values(n, notANumber);
  int rank = 0, info = 0;
  Teuchos::LAPACK<int, double>().GELSS(rows, n, 1, system.data(), rows, f.data(), rows,
                                       singular.data(), 1e-14, &rank, work.data(), 10 * rows,
                                       &info);
  f.resize(n);
  return f;
}

// Newton's method for W' f(u + V y) = 0, with the constraints W and the freedoms V. An update is
// halved until the residual falls.
void MassMatrix::solveConstraints(
    const std::function<void(const double*, double*, double*)>& linearize, Values& state) const {
  const int n = static_cast<int>(state.size()), count = static_cast<int>(constraints_.size());
  if (count == 0 || freedoms_.size() != constraints_.size()) return;
  Values f(n), jacobian(static_cast<std::size_t>(n) * n), residual(count);
  const auto evaluate = [&](const Values& u) {
    linearize(u.data(), f.data(), jacobian.data());
    for (int k = 0; k < count; ++k) residual[k] = dot(constraints_[k], f.data());
    return dot(residual, residual.data());
  };
  double norm = evaluate(state);
  // On an exponential, as in a diode, each iteration lowers the residual only by the factor e.
  for (int iteration = 0; iteration < 1000 && norm > 0; ++iteration) {
    Values matrix = algebraicBlock(jacobian), update = residual;
    std::vector<int> pivots(count);
    int info = 0;
    Teuchos::LAPACK<int, double>().GESV(count, 1, matrix.data(), count, pivots.data(),
                                        update.data(), count, &info);
    const double before = norm;
    for (int halvings = 0; info == 0 && halvings < 60 && !(norm < before); ++halvings) {
      Values trial = state;
      for (int k = 0; k < count * n; ++k)
        trial[k % n] -= std::ldexp(update[k / n], -halvings) * freedoms_[k / n][k % n];
      norm = evaluate(trial);
      if (norm < before) state = trial;
    }
    if (!(norm < before)) return;
  }
}

}  // namespace TimeSchur::Details
