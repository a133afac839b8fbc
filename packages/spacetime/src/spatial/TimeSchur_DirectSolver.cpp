#include "spatial/TimeSchur_DirectSolver.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

/// Ten times what KLU allows when it chooses the pivots.
constexpr double mostGrowth = 1e4;

/// The entry of a real matrix with about the same pivots. KLU2 takes complex numbers only if
/// Trilinos was built with them.
double realSurrogate(double x) { return x; }
double realSurrogate(const Complex& x) { return x.real + x.imaginary; }
double realSurrogate(const FieldPack& x) { return getLane(x, 0); }

/// Whether `factors` recover a rough vector from its product with the matrix, to 10 digits.
template <class Entry>
bool recoversTrial(const SparsePattern& pattern, const std::vector<Entry>& values,
                   const SparseLU<Entry>& factors) {
  const auto trial = [](int i) { return 1 + (Index{i} * 40503 % 65536) / 65536.0; };
  std::vector<Entry> x(pattern.rows(), Entry{});
  for (int i = 0; i < pattern.rows(); ++i) {
    for (int k = pattern.offsets[i]; k < pattern.offsets[i + 1]; ++k)
      x[i] = x[i] + trial(pattern.indices[k]) * values[k];
  }
  factors.solve(x.data(), x.data(), false);
  for (int i = 0; i < pattern.rows(); ++i) {
    double error = 0;
    if constexpr (std::is_same_v<Entry, Complex>) {
      error = std::abs(x[i].real - trial(i)) + std::abs(x[i].imaginary);
    } else {
      error = std::abs(x[i] - trial(i));
    }
    if (!(error <= 1e-10)) return false;
  }
  return true;
}

/// a m + b k, for matrices on one pattern.
SparseMatrix combined(double a, SparseMatrix m, double b, const SparseMatrix& k) {
  for (std::size_t p = 0; p < m.values.size(); ++p) m.values[p] = a * m.values[p] + b * k.values[p];
  return m;
}

/// What turns the stages into one mode, and that mode back into the stages.
struct ModeWeights {
  ModeWeights(const StageModes& modes, int mode, int stages, bool transposed) {
    // The transpose of a complex matrix in real terms is its conjugate transpose.
    for (int s = 0; s < stages; ++s) {
      const Complex to{modes.toModes[s].real[mode], modes.toModes[s].imaginary[mode]};
      const Complex from{modes.fromReal[mode][s], modes.fromImaginary[mode][s]};
      into[s] = transposed ? Complex{from.real, -from.imaginary} : to;
      outOf[s] = transposed ? Complex{to.real, -to.imaginary} : from;
    }
  }

  Complex into[StageModes::mostStages];
  Complex outOf[StageModes::mostStages];
};

}  // namespace

DirectCosts::DirectCosts(const Fill& fill, const SparsePattern& matrix)
    : factorization(0.7 * fill.operations + 5 * fill.entries + 10.0 * matrix.entries()),
      solve(fill.entries + 6.0 * matrix.rows()),
      laneSolve(0.2 * fill.entries + 0.4 * matrix.rows()),
      ownLaneSolve(0.8 * fill.entries + 0.4 * matrix.rows()) {}

/// A whole factorization, used from one rank's entries.
template <class Entry>
class DirectSolver::Factors {
 public:
  Factors(SparseLU<Entry> lu, const DirectSolver& solver, bool isExact)
      : lu_(std::move(lu)),
        comm_(solver.comm_),
        size_(solver.size_),
        offset_(solver.offset_),
        isExact_(isExact) {}

  bool isExact() const { return isExact_; }

  template <class Value>
  void solve(const Value* b, Value* x, bool transposed) const {
    if (comm_.sizeInSpace() == 1) return lu_.solve(b, x, transposed);
    constexpr int width = sizeof(Value) / alignof(double);
    const std::vector<double> joined =
        comm_.joinInSpace(reinterpret_cast<const double*>(b), size_ * width);
    FieldArray whole(joined.begin(), joined.end());
    Value* entries = entriesAs<Value>(whole.data());
    lu_.solve(entries, entries, transposed);
    std::copy_n(entries + offset_, size_, x);
  }

 private:
  SparseLU<Entry> lu_;
  Communicator comm_;
  int size_;
  Index offset_;
  bool isExact_;
};

DirectSolver::DirectSolver(Communicator comm, int size, bool triesSolves)
    : comm_(std::move(comm)),
      size_(size),
      offset_(comm_.offsetInSpace(size)),
      triesSolves_(triesSolves) {}

Pivoting& DirectSolver::pivotingFor(const std::shared_ptr<const SparsePattern>& pattern) {
  if (pivoting_ && *pivoting_->pattern() == *pattern) return *pivoting_;
  held_ = nullptr;
  return pivoting_.emplace(pattern);
}

DirectCosts DirectSolver::costsFor(const SparseMatrix& matrix) {
  return {pivotingFor(matrix.pattern).expectedFill(), *matrix.pattern};
}

template <class Entry>
std::shared_ptr<const DirectSolver::Factors<Entry>> DirectSolver::factor(
    const std::shared_ptr<const SparsePattern>& pattern, const std::vector<Entry>& values) {
  constexpr bool isByLane = std::is_same_v<Entry, FieldPack>;
  Pivoting& pivoting = pivotingFor(pattern);
  std::optional<SparseLU<Entry>> lu;
  if (held_) lu.emplace(held_, values.data());
  if (!lu || lu->growth() > mostGrowth) {
    std::vector<double> real(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) real[k] = realSurrogate(values[k]);
    held_ = pivoting.choose(real.data());
    if (!held_ || !(lu.emplace(held_, values.data()).growth() < (isByLane ? mostGrowth : HUGE_VAL)))
      throw SpatialSolveFailure("the matrix is singular");
  }
  bool isExact = false;
  if constexpr (!isByLane) isExact = triesSolves_ && recoversTrial(*pattern, values, *lu);
  return std::make_shared<Factors<Entry>>(std::move(*lu), *this, isExact);
}

SpatialInverse DirectSolver::describe(const SparseMatrix& matrix, double times) {
  std::vector<double> sizes(size_, 0.0);
  const int* offsets = matrix.pattern->offsets.data() + offset_;
  for (int i = 0; i < size_; ++i) {
    for (int k = offsets[i]; k < offsets[i + 1]; ++k) sizes[i] += std::abs(matrix.values[k]);
  }
  const DirectCosts costs = costsFor(matrix);
  return {nullptr, std::make_shared<const std::vector<double>>(std::move(sizes)), false,
          times * costs.solve, times * costs.factorization};
}

SpatialInverse DirectSolver::invert(const SparseMatrix& matrix) {
  const auto factors = factor(matrix.pattern, matrix.values);
  SpatialInverse inverse = describe(matrix, 1);
  inverse.isExact = factors->isExact();
  inverse.apply = [factors](const double* x, double* y, int lanes, bool transposed) {
    withLanes(lanes, [&](auto zero) {
      using Value = decltype(zero);
      factors->solve(entriesAs<Value>(x), entriesAs<Value>(y), transposed);
    });
  };
  return inverse;
}

SpatialInverse DirectSolver::invertByLane(const std::vector<SparseMatrix>& matrices) {
  const SparseMatrix& last = matrices.back();
  std::vector<FieldPack> values(last.values.size());
  for (int lane = 0; lane < fieldLanes; ++lane) {
    const SparseMatrix& own = matrices[std::min<std::size_t>(lane, matrices.size() - 1)];
    if (!(*own.pattern == *last.pattern)) throw SpatialSolveFailure("the lanes' patterns differ");
    for (std::size_t k = 0; k < values.size(); ++k) setLane(values[k], lane, own.values[k]);
  }
  const auto factors = factor(last.pattern, values);
  SpatialInverse inverse = describe(last, fieldLanes / 2.0);
  inverse.apply = [factors](const double* x, double* y, int /*lanes*/, bool transposed) {
    factors->solve(entriesAs<FieldPack>(x), entriesAs<FieldPack>(y), transposed);
  };
  return inverse;
}

/// Solves for coupled stages: into the modes, one solve for each, and back.
class DirectSolver::StageFactors {
 public:
  /// `m` is M and `k` is h K, on one pattern.
  StageFactors(DirectSolver& solver, const SparseMatrix& m, const SparseMatrix& k,
               const StageModes& modes, int stages)
      : modes_(modes),
        stages_(stages),
        n_(solver.size_),
        real_(modes.count),
        complex_(modes.count) {
    for (int p = 0; p < modes.count; ++p) {
      const std::vector<double> real = combined(1, m, modes.eigenvalues.real[p], k).values;
      if (modes.eigenvalues.imaginary[p] == 0) {
        real_[p] = solver.factor(m.pattern, real);
        continue;
      }
      std::vector<Complex> values(real.size());
      for (std::size_t q = 0; q < values.size(); ++q)
        values[q] = {real[q], modes.eigenvalues.imaginary[p] * k.values[q]};
      complex_[p] = solver.factor(m.pattern, values);
    }
  }

  bool isExact() const {
    // The eigenvectors of more stages cost too many digits.
    bool exact = stages_ <= 5;
    for (int p = 0; p < modes_.count; ++p)
      exact = exact && (real_[p] ? real_[p]->isExact() : complex_[p]->isExact());
    return exact;
  }

  void operator()(const double* x, double* y, int lanes, bool transposed) {
    work_.resize(2 * n_ * modes_.count * lanes);
    const auto modeAt = [&](int p) { return work_.data() + 2 * n_ * p * lanes; };
    withLanes(lanes, [&](auto zero) {
      using Value = decltype(zero);
      for (int p = 0; p < modes_.count; ++p)
        solveMode(p, entriesAs<Value>(x), modeAt(p), transposed);
      std::fill_n(y, stages_ * n_ * lanes, 0.0);
      for (int p = 0; p < modes_.count; ++p) addMode(p, modeAt(p), entriesAs<Value>(y), transposed);
    });
  }

 private:
  template <class Value>
  void solveMode(int p, const Value* loads, double* mode, bool transposed) const {
    const ModeWeights weights(modes_, p, stages_, transposed);
    const Index n = n_;
    const bool isReal = real_[p] != nullptr;
    const Value zero(0.0);
    Value* w = entriesAs<Value>(mode);
    auto* z = entriesAs<ComplexPack<Value>>(mode);
    for (int s = 0; s < stages_; ++s) {
      const Value re = weights.into[s].real, im = weights.into[s].imaginary;
      const Value* load = loads + s * n;
      for (Index i = 0; isReal && i < n; ++i) w[i] = re * load[i] + (s > 0 ? w[i] : zero);
      for (Index i = 0; !isReal && i < n; ++i) {
        z[i] = {re * load[i] + (s > 0 ? z[i].real : zero),
                im * load[i] + (s > 0 ? z[i].imaginary : zero)};
      }
    }
    isReal ? real_[p]->solve(w, w, transposed) : complex_[p]->solve(z, z, transposed);
  }

  template <class Value>
  void addMode(int p, double* mode, Value* solutions, bool transposed) const {
    const ModeWeights weights(modes_, p, stages_, transposed);
    const Index n = n_;
    const bool isReal = real_[p] != nullptr;
    const Value* w = entriesAs<Value>(mode);
    const auto* z = entriesAs<ComplexPack<Value>>(mode);
    for (int s = 0; s < stages_; ++s) {
      const Value re = weights.outOf[s].real, im = weights.outOf[s].imaginary;
      Value* solution = solutions + s * n;
      for (Index i = 0; isReal && i < n; ++i) solution[i] += re * w[i];
      for (Index i = 0; !isReal && i < n; ++i) solution[i] += re * z[i].real + im * z[i].imaginary;
    }
  }

  StageModes modes_;
  int stages_;
  Index n_;
  // Each mode has one of the two.
  std::vector<std::shared_ptr<const Factors<double>>> real_;
  std::vector<std::shared_ptr<const Factors<Complex>>> complex_;
  FieldArray work_;
};

SpatialInverse DirectSolver::invertStages(const SparseMatrix& mass, const SparseMatrix& stiffness,
                                          double h, const StageModes& modes, int stages) {
  const SparseMatrix m = sumOf(1, mass, 0, stiffness), k = sumOf(0, mass, h, stiffness);
  SpatialInverse inverse = describe(combined(1 / h, m, 1 / h, k), stages);
  StageFactors factors(*this, m, k, modes, stages);
  inverse.isExact = factors.isExact();
  inverse.apply = std::move(factors);
  return inverse;
}

}  // namespace TimeSchur::Details
