#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "Chain.hpp"
#include "TimeSchur_SpaceTimeOperators.hpp"

namespace TimeSchur::Testing {
namespace {

using Vector = Operator::vector_type;
using Teuchos::rcp;

TEST(MatrixFreeOperators, TransposesAreAdjoint) {
  for (const SpaceTimeComm& comm : splits()) {
    for (const auto& [stepper, isExplicit] : {std::pair{"Trapezoidal Method", false},
                                              {"Trapezoidal Method", true},
                                              {"BDF2", false},
                                              {"Gauss", false}}) {
      Chain chain;
      chain.isExplicit = isExplicit;
      const auto matrix = rcp(new MatrixFreeSchurComplement(
          comm, chain.on(comm), steps(11, 1).levels(3, 2).stepper(stepper).list));
      matrix->initialize();
      Vector x(matrix->getDomainMap()), y(matrix->getDomainMap()), product(matrix->getDomainMap());
      x.randomize();
      y.randomize();
      matrix->setCuts(x);
      matrix->compute();
      CoarsePropagator coarse(matrix);
      coarse.compute();
      for (const Operator* op : std::initializer_list<const Operator*>{matrix.get(), &coarse}) {
        ASSERT_TRUE(op->hasTransposeApply());
        op->apply(x, product);
        const double forward = product.dot(y);
        EXPECT_NE(forward, 0);
        op->apply(y, product, Teuchos::TRANS);
        EXPECT_NEAR(product.dot(x), forward, 1e-8) << stepper << ", " << op->description();
      }
    }
  }
}

TEST(MatrixFreeOperators, ServeAUsersOwnNewtonKrylovSolve) {
  using Problem =
      Belos::LinearProblem<double, Operator::multivector_type, Tpetra::Operator<double>>;
  const SpaceTimeComm comm = splits().back();
  const auto model = Chain().on(comm);
  const Deck deck = steps(15, 1).levels(2, 3);
  const auto matrix = rcp(new MatrixFreeSchurComplement(comm, model, deck.list));
  matrix->initialize();
  const auto cuts = rcp(new Vector(matrix->getDomainMap()));
  for (int iteration = 0; iteration < 6; ++iteration) {
    matrix->setCuts(*cuts);
    matrix->compute();
    const auto coarse = rcp(new CoarsePropagator(matrix));
    coarse->compute();
    cuts->putScalar(0);
    const auto problem = rcp(
        new Problem(matrix, cuts, matrix->getRightHandSide(*model->getNominalValues().get_x())));
    problem->setRightPrec(coarse);
    problem->setProblem();
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", 1e-11).set("Num Blocks", 20);
    const auto gmres =
        Belos::SolverFactory<double, Operator::multivector_type, Tpetra::Operator<double>>().create(
            "GMRES", list);
    gmres->setProblem(problem);
    ASSERT_EQ(gmres->solve(), Belos::Converged);
  }
  const Result stepped = SpaceTimeSolver(comm, model, deck.strategy("Sequential").list)
                             .solve(*model->getNominalValues().get_x());
  EXPECT_TRUE(stepped.converged) << stepped.message;
  EXPECT_LT(fieldDistance(matrix->getFinalState(*cuts), stepped.finalState), 1e-8);
}

}  // namespace
}  // namespace TimeSchur::Testing
