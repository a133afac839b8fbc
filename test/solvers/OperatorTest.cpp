#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>
#include <Teuchos_SerialDenseSolver.hpp>

#include "Solving.hpp"
#include "TimeSchur_Operators.hpp"

namespace TimeSchur::Testing {
namespace {

using Dense = Teuchos::SerialDenseMatrix<int, double>;
using MultiVector = Operator::multivector_type;
using Teuchos::rcp;
using Teuchos::RCP;

template <class Type, class... Arguments>
RCP<Type> computed(const Arguments&... arguments) {
  auto result = rcp(new Type(arguments...));
  result->compute();
  return result;
}

Dense gathered(const MultiVector& x) {
  Dense all(static_cast<int>(x.getGlobalLength()), static_cast<int>(x.getNumVectors()));
  for (int j = 0; j < all.numCols(); ++j) {
    const auto column = x.getData(j);
    for (int i = 0; i < static_cast<int>(x.getLocalLength()); ++i)
      all(static_cast<int>(x.getMap()->getGlobalElement(i)), j) = column[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, all.values(), all.numRows() * all.numCols(), MPI_DOUBLE, MPI_SUM,
                MPI_COMM_WORLD);
  return all;
}

Dense denseOf(const Operator& op, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  const auto from = mode == Teuchos::NO_TRANS ? op.getDomainMap() : op.getRangeMap();
  MultiVector identity(from, from->getGlobalNumElements());
  for (int i = 0; i < static_cast<int>(identity.getLocalLength()); ++i)
    identity.replaceLocalValue(i, from->getGlobalElement(i), 1);
  MultiVector result(mode == Teuchos::NO_TRANS ? op.getRangeMap() : op.getDomainMap(),
                     identity.getNumVectors());
  op.apply(identity, result, mode);
  return gathered(result);
}

Dense operator*(const Dense& a, const Dense& b) {
  Dense product(a.numRows(), b.numCols());
  product.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, 1, a, b, 0);
  return product;
}

Dense inverse(Dense matrix) {
  Teuchos::SerialDenseSolver<int, double> solver;
  solver.setMatrix(Teuchos::rcpFromRef(matrix));
  solver.invert();
  return matrix;
}

State entries(const Dense& matrix) {
  return {matrix.values(), matrix.values() + matrix.numRows() * matrix.numCols()};
}

#define EXPECT_SAME_MATRIX(got, want) \
  EXPECT_LT(normwiseDistance(entries(got), entries(want)), 1e-12)

constexpr int ringSize = 2;

/// Backward Euler on the linear ring, written out: Phi = inv(I - h A(t)).
Dense assembledMatrix(int count, double h) {
  Dense k((count + 1) * ringSize, (count + 1) * ringSize);
  for (int i = 0; i < k.numRows(); ++i) k(i, i) = 1;
  for (int n = 1; n <= count; ++n) {
    Dense step(ringSize, ringSize);
    for (int i = 0; i < ringSize; ++i) {
      step(i, i) = 1 + h * (1 + 0.3 * i);
      step(i, 1 - i) = -h * (0.5 + 0.1 * n * h);
    }
    Dense(Teuchos::View, k, ringSize, ringSize, n * ringSize, (n - 1) * ringSize) -= inverse(step);
  }
  return k;
}

/// The matrix that picks the cuts out of a level's points.
Dense injection(int elements, int ratio) {
  const int cuts = (elements + ratio - 1) / ratio + 1;
  Dense r(cuts * ringSize, (elements + 1) * ringSize);
  for (int i = 0; i < r.numRows(); ++i)
    r(i, std::min(i / ringSize * ratio, elements) * ringSize + i % ringSize) = 1;
  return r;
}

TEST(Operators, AgreeWithADenseAssemblyOnEveryLevel) {
  for (const auto& [count, ratio] : {std::pair{23, 3}, {16, 4}, {2, 5}, {5, 1}}) {
    RCP<const LevelMatrix> matrix = computed<SpaceTimeMatrix>(
        world(), linearRing(ringSize), steps(count, 0.1 * count).levels(4, ratio).list);
    Dense k = assembledMatrix(count, 0.1);
    for (int level = 0;; ++level) {
      EXPECT_EQ(matrix->getLevel(), level);
      std::vector<std::pair<RCP<const Operator>, Dense>> expected{
          {matrix, k}, {computed<Inverse>(matrix), inverse(k)}};
      if (level < 3) {
        // By block elimination: inv(S) = R inv(K) R', E = inv(K) R' S and F = S R inv(K).
        const Dense r = injection(k.numRows() / ringSize - 1, ratio);
        const Dense s = inverse(r * inverse(k) * Dense(r, Teuchos::TRANS));
        expected.emplace_back(computed<Extension>(matrix),
                              inverse(k) * Dense(r, Teuchos::TRANS) * s);
        expected.emplace_back(computed<Restriction>(matrix), s * r * inverse(k));
        EXPECT_SAME_MATRIX(
            denseOf(*expected[3].first) * denseOf(*matrix) * denseOf(*expected[2].first), s);
        k = s;
      }
      for (const auto& [op, want] : expected) {
        SCOPED_TRACE(op->description());
        EXPECT_SAME_MATRIX(denseOf(*op), want);
        EXPECT_SAME_MATRIX(denseOf(*op, Teuchos::TRANS), Dense(want, Teuchos::TRANS));
      }
      if (level == 3) break;
      matrix = computed<SchurComplement>(matrix);
    }
  }
}

TEST(Operators, TheRestrictedProblemGivesTheSolutionAtTheCuts) {
  const Deck deck = steps(23, 2).levels(2, 4).stepper("DG");
  const auto k = computed<SpaceTimeMatrix>(world(), linearRing(ringSize), deck.list);
  const Dense coarse = denseOf(*computed<Inverse>(computed<SchurComplement>(k))) *
                       denseOf(*computed<Restriction>(k)) * gathered(*k->getRightHandSide({1, 2}));
  EXPECT_SAME_MATRIX(
      coarse, injection(23, 4) *
                  gathered(*solved(linearRing(ringSize), deck, {1, 2}).trajectory->vector()));
}

TEST(Operators, NewtonsMethodCanBeComposedFromThem) {
  const Deck deck = steps(60, 2).levels(3, 4);
  const auto k = rcp(new SpaceTimeMatrix(world(), pendulum(), deck.list));
  k->initialize();
  Operator::vector_type u(k->getDomainMap());
  for (int iteration = 0; iteration < 8; ++iteration) {
    k->setTrajectory(u);
    k->compute();
    computed<Inverse>(k)->apply(*k->getRightHandSide({1, 0.5}), u);
  }
  EXPECT_SAME_MATRIX(gathered(u),
                     gathered(*solved(pendulum(), deck, {1, 0.5}).trajectory->vector()));
}

TEST(Operators, ApplyFollowsTpetrasRules) {
  const auto k = computed<SpaceTimeMatrix>(world(), linearRing(ringSize), steps(9, 0.9).list);
  MultiVector x(k->getDomainMap(), 4);
  x.randomize();
  const RCP<MultiVector> strided = x.subViewNonConst(Teuchos::tuple<std::size_t>(3, 0));
  const Dense before = gathered(*strided);

  MultiVector y(k->getRangeMap(), 2);
  y.putScalar(NAN);
  k->apply(*strided, y);
  Dense want = assembledMatrix(9, 0.1) * before;
  EXPECT_SAME_MATRIX(gathered(y), want);

  k->apply(*strided, *strided, Teuchos::NO_TRANS, 2, -1);
  want *= 2;
  want -= before;
  EXPECT_SAME_MATRIX(gathered(*strided), want);

  EXPECT_TRUE(has(refusal([&] { k->apply(x, y); }), "20 x 4"));
  try {
    Inverse(k).apply(y, y);
    ADD_FAILURE() << "applied before compute()";
  } catch (const std::logic_error& error) {
    EXPECT_TRUE(has(error.what(), "call compute() before")) << error.what();
  }
}

TEST(Operators, GmresPreconditionedByTheInverseTakesOneIteration) {
  using Base = Tpetra::Operator<double>;
  const auto k = computed<SpaceTimeMatrix>(world(), linearRing(3),
                                           steps(500, 5).levels(3, 7).stepper("BDF2").list);
  const auto x = rcp(new MultiVector(k->getDomainMap(), 1));
  const auto problem = rcp(
      new Belos::LinearProblem<double, MultiVector, Base>(k, x, k->getRightHandSide({1, 2, 3})));
  problem->setRightPrec(computed<Inverse>(k));
  problem->setProblem();
  const auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", 1e-12);
  const auto gmres = Belos::SolverFactory<double, MultiVector, Base>().create("GMRES", parameters);
  gmres->setProblem(problem);
  EXPECT_EQ(gmres->solve(), Belos::Converged);
  EXPECT_EQ(gmres->getNumIters(), 1);
}

}  // namespace
}  // namespace TimeSchur::Testing
