#include "krylov/TimeSchur_Krylov.hpp"

#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "krylov/TimeSchur_ArrayOperator.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Map = Tpetra::Map<>;
using MultiVector = Tpetra::MultiVector<double>;
using TpetraOperator = Tpetra::Operator<double>;
using Factory = Belos::SolverFactory<double, MultiVector, TpetraOperator>;

/// A failure in our operators, kept apart from those of Belos.
struct OperatorFailure {
  std::exception_ptr thrown;
  bool isNotFinite = false;
};

class WatchedOperator : public ArrayOperator {
 public:
  WatchedOperator(Teuchos::RCP<const Map> map, const Krylov::Apply& function,
                  OperatorFailure& failure)
      : ArrayOperator(std::move(map), std::cref(function)), failure_(failure) {}

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    try {
      ArrayOperator::apply(x, y, mode, alpha, beta);
    } catch (...) {
      failure_.thrown = std::current_exception();
      throw;
    }
    for (std::size_t c = 0; c < y.getNumVectors(); ++c) {
      if (!std::isfinite(y.getVector(c)->norm2())) failure_.isNotFinite = true;
    }
  }

 private:
  OperatorFailure& failure_;
};

}  // namespace

struct Krylov::Manager {
  double tolerance;
  Teuchos::RCP<const Map> map;  // of the vectors that the solver keeps
  Teuchos::RCP<Belos::SolverManager<double, MultiVector, TpetraOperator>> solver;
};

Krylov::Krylov(Teuchos::RCP<const Teuchos::Comm<int>> comm, const Teuchos::ParameterList& list)
    : comm_(std::move(comm)), list_(list) {
  const std::string error = messageOf([&] {
    type_ = list_.get("Solver Type", "GMRES");
    list_.remove("Solver Type");
    if (list_.isSublist("Solver Types")) {  // as Stratimikos nests it
      const Teuchos::ParameterList own = list_.sublist("Solver Types").sublist(type_);
      list_.remove("Solver Types");
      list_.setParameters(own);
    }
    // Belos does not always check its list.
    const Teuchos::ParameterList valid =
        *Factory().create(type_, Teuchos::parameterList())->getValidParameters();
    std::vector<std::string> names;
    for (const auto& entry : valid) names.push_back(entry.first);
    requireKnownKeys(list_, names, type_);
    if (valid.isParameter("Num Blocks")) list_.get("Num Blocks", 40);
    if (valid.isParameter("Maximum Iterations")) list_.get("Maximum Iterations", 200);
    takesTolerance_ = valid.isParameter("Convergence Tolerance");
    list_.validateParameters(valid, 0);
    Factory().create(type_, Teuchos::parameterList(list_));
  });
  if (!error.empty()) throw InvalidInput("\"Linear Solver/Belos\": " + withoutPreamble(error));
}

Krylov::Outcome Krylov::solve(const Apply& matrix, const Apply& preconditioner, Index size,
                              const double* b, double* x, double tolerance) const {
  const auto map = mapOfArrays(size, comm_);
  const auto load = Teuchos::rcp(new Tpetra::Vector<double>(map));
  const auto solution = Teuchos::rcp(new MultiVector(map, 1));
  std::copy_n(b, size, load->getDataNonConst().get());
  // Scaled, so that squares neither overflow nor vanish.
  const double scale = load->norm1();
  const bool isZero = scale < std::numeric_limits<double>::min();
  std::fill_n(x, size, isZero ? 0 : NAN);
  if (isZero || !std::isfinite(scale)) return {isZero, 0};
  load->scale(1 / scale);

  OperatorFailure failure;
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, TpetraOperator>(
      Teuchos::rcp(new WatchedOperator(map, matrix, failure)), solution, load));
  if (preconditioner)
    problem->setRightPrec(Teuchos::rcp(new WatchedOperator(map, preconditioner, failure)));
  if (!manager_ || manager_->tolerance != tolerance || !manager_->map->isSameAs(*map)) {
    const auto list = Teuchos::parameterList(list_);
    if (takesTolerance_) list->get("Convergence Tolerance", tolerance);
    if (list->get("Verbosity", 0) == 0)
      list->set("Output Stream", Teuchos::rcp(new std::ostream(nullptr)));
    manager_ = std::make_shared<Manager>(Manager{tolerance, map, Factory().create(type_, list)});
  }
  const auto solver = manager_->solver;
  solver->setProblem(problem);

  // Belos throws on all ranks or none: it decides from global norms.
  bool converged = false;
  const std::string error =
      messageOf([&] { converged = problem->setProblem() && solver->solve() == Belos::Converged; });
  if (!error.empty()) {
    manager_ = nullptr;
    if (failure.thrown) std::rethrow_exception(failure.thrown);
    if (failure.isNotFinite) return {};
    return {false, 0, text("Belos's ", type_, " threw: ", withoutPreamble(error))};
  }
  solution->scale(scale);
  std::copy_n(solution->getData(0).get(), size, x);
  return {converged, solver->getNumIters()};
}

}  // namespace TimeSchur::Details
