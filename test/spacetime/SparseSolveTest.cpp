#include <Teuchos_DefaultMpiComm.hpp>
#include <random>

#include "Line.hpp"
#include "Solving.hpp"
#include "model/TimeSchur_Diagonalization.hpp"
#include "sparse/TimeSchur_Colouring.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"
#include "spatial/TimeSchur_DirectSolver.hpp"
#include "steppers/TimeSchur_Collocation.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

constexpr int size = 60;
// KLU takes pivots down to a thousandth of their column, which this matrix makes it do.
constexpr double accuracy = 1e-10;

DirectSolver solverOf(int unknowns) {
  return {Communicator(Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))), unknowns, true};
}

/// Block triangular in a hidden order, with a zero diagonal. The seed changes the values a little.
SparseMatrix scrambled(unsigned seed) {
  std::mt19937 places(1), values(1), changes(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<Triplet> entries;
  for (int i = 0; i < size; ++i) {
    const int row = (7 * i + 3) % size, block = i / 20 * 20;
    entries.push_back({row, i, 5 + 0.01 * uniform(changes)});
    for (int k = 0; k < 3; ++k)
      entries.push_back(
          {row, block + static_cast<int>(places() % (size - block)), uniform(values)});
  }
  return SparseMatrix::fromTriplets(size, entries);
}

FieldArray rough(Index entries) {
  FieldArray x(entries);
  for (Index i = 0; i < entries; ++i) x[i] = std::sin(static_cast<double>(1 + i * i));
  return x;
}

/// y += factor A x or A' x in one lane, entry by entry.
void addProduct(double factor, const SparseMatrix& matrix, bool transposed, const double* x,
                double* y, int lane, int lanes) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int k = matrix.pattern->offsets[i]; k < matrix.pattern->offsets[i + 1]; ++k) {
      const int j = matrix.pattern->indices[k];
      y[(transposed ? j : i) * lanes + lane] +=
          factor * matrix.values[k] * x[(transposed ? i : j) * lanes + lane];
    }
  }
}

double distance(const FieldArray& got, const FieldArray& want) {
  return normwiseDistance({got.begin(), got.end()}, {want.begin(), want.end()});
}

TEST(SparseKernels, ProductsAndSolvesAgreeWithPlainLoops) {
  const SparseMatrix matrix = scrambled(1);
  const SpatialInverse inverse = solverOf(size).invert(matrix);
  EXPECT_TRUE(inverse.isExact);
  for (const int lanes : {1, fieldLanes}) {
    for (const bool transposed : {false, true}) {
      const FieldArray x = rough(size * lanes);
      FieldArray b(x.size(), 0.0), y(x.size(), transposed ? 0 : NAN);
      for (int lane = 0; lane < lanes; ++lane)
        addProduct(1, matrix, transposed, x.data(), b.data(), lane, lanes);
      transposed ? addTransposedProduct(1, matrix, x.data(), y.data(), lanes)
                 : multiply(1, matrix, x.data(), 0, y.data(), lanes);
      EXPECT_LT(distance(y, b), 1e-15);
      inverse.apply(b.data(), y.data(), lanes, transposed);
      EXPECT_LT(distance(y, x), accuracy);
      inverse.apply(b.data(), b.data(), lanes, transposed);
      EXPECT_EQ(b, y);
    }
  }
}

TEST(SparseKernels, EachLaneMayHaveItsOwnMatrix) {
  std::vector<SparseMatrix> matrices;
  const FieldArray x = rough(size * fieldLanes);
  FieldArray b(x.size(), 0.0);
  for (int lane = 0; lane < fieldLanes; ++lane)
    addProduct(1, matrices.emplace_back(scrambled(lane)), false, x.data(), b.data(), lane,
               fieldLanes);
  solverOf(size).invertByLane(matrices).apply(b.data(), b.data(), fieldLanes, false);
  EXPECT_LT(distance(b, x), accuracy);
}

TEST(SparseKernels, CoupledStagesAreSolvedInTheirEigenvectors) {
  const Scheme radau = Scheme::rungeKutta(Tableaus::radauIIA(3));
  const SparseMatrix mass = SparseMatrix::identity(size), stiffness = scrambled(2);
  const double h = 0.1;
  const SpatialInverse inverse =
      solverOf(size).invertStages(mass, stiffness, h, diagonalize(radau)(0), 3);
  for (const int lanes : {1, fieldLanes}) {
    for (const bool transposed : {false, true}) {
      const Index block = size * lanes;
      const FieldArray x = rough(3 * block);
      FieldArray b(x.size(), 0.0);
      for (int k = 0; k < 3 * lanes; ++k) {
        const int i = k / lanes, lane = k % lanes;
        addProduct(1, mass, transposed, &x[i * block], &b[i * block], lane, lanes);
        for (int j = 0; j < 3; ++j) {
          addProduct(h * (transposed ? radau.a[j][i] : radau.a[i][j]), stiffness, transposed,
                     &x[j * block], &b[i * block], lane, lanes);
        }
      }
      inverse.apply(b.data(), b.data(), lanes, transposed);
      EXPECT_LT(distance(b, x), 1e-13) << lanes << ' ' << transposed;
    }
  }
}

TEST(SparseKernels, HeldPivotsGiveWayWhenTheyNoLongerServe) {
  const auto withDiagonal = [](double d) {
    return SparseMatrix::fromTriplets(2, {{0, 0, d}, {0, 1, 1}, {1, 0, 1}, {1, 1, d}});
  };
  DirectSolver solver = solverOf(2);
  for (const double d : {3.0, 1e-17, 0.0, 1e17}) {
    FieldArray b{d + 2, 1 + 2 * d};
    solver.invert(withDiagonal(d)).apply(b.data(), b.data(), 1, false);
    EXPECT_LT(distance(b, {1, 2}), 1e-15) << d;
  }
  EXPECT_THROW(solver.invert(withDiagonal(1)), SpatialSolveFailure);
  EXPECT_THROW(solver.invert(withDiagonal(NAN)), SpatialSolveFailure);
  EXPECT_FALSE(solver.invert(withDiagonal(1 + 1e-13)).isExact);
}

TEST(SparseJacobian, IsDetectedAndGrowsWithABranch) {
  Line line;
  line.link = 0.5;
  line.switchTime = 1;
  const Model model = line.model();
  const std::shared_ptr<SparseFunction> function = model->sparse();
  const State u = line.start();
  for (const double t : {0.0, 2.0}) {
    const SparseMatrix jacobian = function->jacobian(t, u.data());
    EXPECT_EQ(jacobian.pattern->entries(), 3 * line.size - 2 + (t > 1 ? 1 : 0));
    EXPECT_LE(Colouring(*jacobian.pattern, line.size).count, 4);
    State f(line.size), want(f.size() * f.size()), got(want.size(), 0.0);
    model->linearize(t, u.data(), f.data(), want.data());
    for (int i = 0; i < line.size; ++i) {
      for (int k = jacobian.pattern->offsets[i]; k < jacobian.pattern->offsets[i + 1]; ++k)
        got[i * line.size + jacobian.pattern->indices[k]] = jacobian.values[k];
    }
    EXPECT_LT(normwiseDistance(got, want), 1e-15);
  }
}

TEST(SparseJacobian, KeepsAGivenPatternAndRefusesAWrongOne) {
  Line line;
  line.namedColumn = 20;
  EXPECT_EQ(line.model()->sparse()->jacobian(0, line.start().data()).pattern->entries(),
            3 * line.size - 1);
  line.namedColumn = line.size;
  EXPECT_TRUE(has(refusal([&] { solve(line.model(), steps(4, 1), line.start()); }), "sparsity(0)"));
}

}  // namespace
}  // namespace TimeSchur::Testing
