#include "nonlinear/TimeSchur_NoxSetup.hpp"

#include <NOX_Solver_Factory.H>
#include <NOX_StatusTest_Combo.H>
#include <NOX_StatusTest_Factory.H>
#include <NOX_StatusTest_MaxIters.H>
#include <NOX_Utils.H>

#include <algorithm>
#include <sstream>

#include "TimeSchur_InvalidInput.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

bool canConverge(const Teuchos::ParameterList& test) {
  const std::string type =
      test.isType<std::string>("Test Type") ? test.get<std::string>("Test Type") : "";
  if (type != "Combo") {
    return type != "MaxIters" && type != "FiniteValue" && type != "Divergence" &&
           type != "Stagnation";
  }
  bool any = false;
  for (const auto& entry : test) {
    any = any || (entry.second.isList() && canConverge(test.sublist(entry.first)));
  }
  return any;
}

/// NOX passes over names that it does not know.
void checkNames(const Teuchos::ParameterList& nox) {
  const std::vector<std::string> known{"Nonlinear Solver",    "Line Search",    "Direction",
                                       "Cauchy Direction",    "Trust Region",   "Printing",
                                       "Anderson Parameters", "Solver Options", "Status Tests"};
  requireKnownKeys(nox, known, "NOX");
}

}  // namespace

bool hasOwnConvergenceTest(const Teuchos::ParameterList& nox) {
  return nox.isSublist("Status Tests") && canConverge(nox.sublist("Status Tests"));
}

Teuchos::ParameterList noxListFor(const NonlinearSettings& settings, bool damped) {
  Teuchos::ParameterList nox = settings.nox;
  if (settings.linearization == Linearization::Anderson) {
    nox.get("Nonlinear Solver", "Anderson Accelerated Fixed-Point");
    Teuchos::ParameterList& anderson = nox.sublist("Anderson Parameters");
    anderson.get("Storage Depth", 5);
    // Picard's first iterates carry the solution across the window, and mixing them does harm.
    anderson.get("Acceleration Start Iteration", 10);
    anderson.get("Adjust Matrix for Condition Number", true);
    anderson.sublist("Preconditioning").get("Precondition", true);
  } else if (damped && !nox.isSublist("Line Search")) {
    Teuchos::ParameterList& search = nox.sublist("Line Search").set("Method", "Backtrack");
    search.sublist("Backtrack").set("Minimum Step", 0.1).set("Recovery Step", 1.0);
  }
  return nox;
}

Teuchos::RCP<NOX::Solver::Generic> buildNoxSolver(Teuchos::ParameterList nox,
                                                  const Teuchos::RCP<NoxGroup>& group,
                                                  Teuchos::RCP<NOX::StatusTest::Generic> test,
                                                  const Communicator& comm) {
  Teuchos::ParameterList& printing = nox.sublist("Printing");
  if (printing.numParams() == 0) {
    const Teuchos::RCP<std::ostream> nowhere = Teuchos::rcp(new std::ostream(nullptr));
    printing.set("Output Information", 0)
        .set("Output Stream", nowhere)
        .set("Error Stream", nowhere);
  }
  printing.set("MyPID", comm.isRoot() ? 0 : 1);
  if (nox.isSublist("Status Tests")) {
    const auto own =
        NOX::StatusTest::buildStatusTests(nox.sublist("Status Tests"), NOX::Utils(printing));
    test = Teuchos::rcp(new NOX::StatusTest::Combo(NOX::StatusTest::Combo::OR, test, own));
  }
  return NOX::Solver::buildSolver(group, test, Teuchos::rcp(new Teuchos::ParameterList(nox)));
}

void checkNoxList(const Teuchos::ParameterList& nox, const Communicator& comm) {
  if (nox.numParams() == 0) return;
  const auto said = Teuchos::rcp(new std::ostringstream);
  std::string error = messageOf([&] {
    checkNames(nox);
    Teuchos::ParameterList quiet = nox;
    const Teuchos::RCP<std::ostream> stream = said;
    quiet.sublist("Printing")
        .set("Output Information", 0)
        .set("Output Stream", stream)
        .set("Error Stream", stream);
    const PointValues x(1000, 1);
    x.fill(0);
    buildNoxSolver(quiet, Teuchos::rcp(new NoxGroup(nullptr, comm, x)),
                   Teuchos::rcp(new NOX::StatusTest::MaxIters(1)), comm);
  });
  if (!error.empty()) error = withoutPreamble(said->str() + error);
  error = comm.firstMessage(error);
  if (!error.empty()) throw InvalidInput("\"Nonlinear Solver/NOX\": " + error);
}

}  // namespace TimeSchur::Details
