// The paper's illustrations, through the public operators.

#include "ElementPolynomial.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_Operators.hpp"

namespace TimeSchur::Experiments {
namespace {

using Vector = Operator::vector_type;

Teuchos::RCP<SpaceTimeMatrix> matrixOf(double weight, const Request& request) {
  auto matrix =
      Teuchos::rcp(new SpaceTimeMatrix(oneRank(), sineKernels(weight), parametersOf(request)));
  matrix->compute();
  return matrix;
}

template <class Op>
Vector product(Op&& op, const Vector& x, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  op.compute();
  Vector y(mode == Teuchos::NO_TRANS ? op.getRangeMap() : op.getDomainMap());
  op.apply(x, y, mode);
  return y;
}

std::vector<double> valuesOf(const Vector& vector) {
  const auto values = vector.get1dView();
  return {values.begin(), values.end()};
}

/// E inv(K1) F g, which never solves on level 0.
Vector coarsePart(const Teuchos::RCP<SpaceTimeMatrix>& matrix, const Vector& g) {
  const auto schur = Teuchos::rcp(new SchurComplement(matrix));
  schur->compute();
  return product(Extension(matrix), product(Inverse(schur), product(Restriction(matrix), g)));
}

}  // namespace

Record shapeFunctions(const Request& request) {
  const auto matrix = matrixOf(0, request);
  Extension extension(matrix);
  extension.initialize();
  Vector unit(extension.getDomainMap());
  unit.replaceGlobalValue(request.options.at("cut"), 1);
  const std::vector<double> trial = valuesOf(product(extension, unit));
  const std::vector<double> test = valuesOf(product(Restriction(matrix), unit, Teuchos::TRANS));

  const ElementPolynomial element(request.options.at("degree"), request.options.at("samples"));
  Record record{{"e", trial}, {"f", test}};
  for (std::size_t point = 1; point < trial.size(); ++point) {
    element.appendTrial(trial[point - 1], trial[point], record["e inside"]);
    element.appendTest(test[point], record["f inside"]);
  }
  return record;
}

Record decomposition(const Request& request) {
  const auto matrix = matrixOf(0, request);
  const auto g = matrix->getRightHandSide({0});
  const Vector u = product(Inverse(matrix), *g);
  Vector residual = product(*matrix, u);
  residual.update(-1, *g, 1);
  return {{"solution", valuesOf(u)},
          {"coarse", valuesOf(coarsePart(matrix, *g))},
          {"residual", {residual.norm2() / g->norm2()}}};
}

Record newtonIterates(const Request& request) {
  const auto matrix = matrixOf(1, request);
  Record record{{"coarse", valuesOf(coarsePart(matrix, *matrix->getRightHandSide({0})))}};
  for (int iteration = 1; iteration <= request.options.at("iterations"); ++iteration) {
    const Vector u = product(Inverse(matrix), *matrix->getRightHandSide({0}));
    record[std::to_string(iteration)] = valuesOf(u);
    matrix->setTrajectory(u);
    matrix->compute();
  }
  return record;
}

}  // namespace TimeSchur::Experiments
