// Backward Euler on a ModelEvaluator as a careful user would write it: KLU2 analyzes once, the
// factors are held while Newton's method converges quickly, and each step starts from the line
// through the last two.
#include <Amesos2.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "FieldProblems.hpp"

namespace TimeSchur::Benchmarks {
namespace {

using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Columns = Tpetra::MultiVector<double>;
using Vector = Tpetra::Vector<double>;

Answer stepByHand(const Thyra::ModelEvaluator<double>& model, const Case& task, bool isLinear) {
  constexpr int mostIterations = 20, quickIterations = 3;
  const double h = task.finalTime / static_cast<double>(task.steps);
  const auto space = model.get_x_space();
  const auto x = Thyra::createMember(space), rate = Thyra::createMember(space),
             f = Thyra::createMember(space);
  Vector &u = *Extraction::getTpetraVector(x), &slope = *Extraction::getTpetraVector(rate),
         &residual = *Extraction::getTpetraVector(f);
  Vector update(u.getMap());
  std::copy(task.initialState.begin(), task.initialState.end(), u.getDataNonConst().get());
  slope.putScalar(0);

  auto inputs = model.createInArgs();
  inputs.set_x(x);
  inputs.set_x_dot(rate);
  inputs.set_alpha(1 / h);
  inputs.set_beta(1);
  auto forResidual = model.createOutArgs(), forMatrix = model.createOutArgs();
  forResidual.set_f(f);
  forMatrix.set_W_op(model.create_W_op());
  Teuchos::RCP<Amesos2::Solver<Matrix, Columns>> factors;
  double solves = 0;
  bool isStale = true;
  for (std::int64_t step = 1; step <= task.steps; ++step) {
    inputs.set_t(h * static_cast<double>(step));
    u.update(h, slope, 1);
    if (isStale) {
      model.evalModel(inputs, forMatrix);
      const auto matrix = Teuchos::rcp_dynamic_cast<const Matrix>(
          Extraction::getConstTpetraOperator(forMatrix.get_W_op()), true);
      if (factors.is_null()) {
        factors = Amesos2::create<Matrix, Columns>("KLU2", matrix);
      } else {
        factors->setA(matrix, Amesos2::SYMBFACT);
      }
      factors->numericFactorization();
    }
    int iterations = 0;
    do {
      if (++iterations > mostIterations) return {{}, {}, {{"failure", "no convergence"}}};
      model.evalModel(inputs, forResidual);
      factors->solve(&update, &residual);
      u.update(-1, update, 1);
      slope.update(-1 / h, update, 1);
    } while (!isLinear && !(update.normInf() <= 1e-10 * u.normInf()));
    solves += iterations;
    isStale = iterations > quickIterations;
  }
  const auto values = u.getData();
  return {{values.begin(), values.end()}, {{"solves", solves}}, {}};
}

}  // namespace

Solve makeAmesos2Loop(const Case& task, MPI_Comm /*comm*/) {
  return
      [task, model = fieldProblemOf(task)] { return stepByHand(*model, task, task.has("linear")); };
}

}  // namespace TimeSchur::Benchmarks
