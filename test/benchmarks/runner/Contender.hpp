#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace TimeSchur::Benchmarks {

/// One solver on one problem, from time 0.
struct Case {
  std::string solver;
  std::string method;
  std::string problem;
  std::vector<double> initialState;
  double finalTime = 0;
  std::int64_t steps = 0;  ///< 0 under error control.
  double relativeTolerance = 0;
  double absoluteTolerance = 0;
  int ranks = 1;                       ///< 1, or all of them.
  std::vector<std::string> settings;   ///< TimeSchur's, as "List/Key=value".
  std::map<std::string, int> options;  ///< Those that the solver's maker names.

  bool has(const std::string& option) const { return options.count(option) > 0; }
};

struct Answer {
  std::vector<double> finalState;  ///< Empty if the solver failed.
  std::map<std::string, double> figures;
  std::map<std::string, std::string> notes;
};

/// One solve, which is what gets timed. It can be repeated, and its answer counts on rank 0.
using Solve = std::function<Answer()>;

// Each maker constructs its solver, outside the timing.

/// Options: "store" keeps the trajectory, "observe" streams it, "profile" times the predictor.
Solve makeTimeSchur(const Case& task, MPI_Comm comm);
/// One backward Euler pass from the exact cuts of "subdomains" subdomains, without tangents.
Solve makeBareSweep(const Case& task, MPI_Comm comm);
/// Backward Euler by hand. Option: "store".
Solve makePlainLoop(const Case& task, MPI_Comm comm);
/// The quarter car by the classical Runge-Kutta method, in equal steps within each sample.
Solve makeSampleLoop(const Case& task, MPI_Comm comm);
/// Option: "driven", for a model that depends on t.
Solve makeOdeint(const Case& task, MPI_Comm comm);
/// Option, also of the next: "long" lifts the limit on the steps.
Solve makeCvode(const Case& task, MPI_Comm comm);
/// Option: "order".
Solve makeArkode(const Case& task, MPI_Comm comm);
/// Options: "factor", "levels", "relaxations" (0 is F, 1 is FCF) and "iterations".
Solve makeXBraid(const Case& task, MPI_Comm comm);
/// The 2D heat equation, with the figures "solves" and "critical solves". Options as above.
Solve makePlateByXBraid(const Case& task, MPI_Comm comm);
Solve makePlateByTimeSchur(const Case& task, MPI_Comm comm);
/// A problem of FieldProblems.hpp, or with the option "functor" one of ReactionDiffusion.hpp.
Solve makeFieldByTimeSchur(const Case& task, MPI_Comm comm);
/// The former by hand. Option: "linear".
Solve makeAmesos2Loop(const Case& task, MPI_Comm comm);
/// The latter. Option: "band", with the half-width; otherwise KLU, which fails if it is not built.
Solve makeSparseCvode(const Case& task, MPI_Comm comm);

/// The gradient of TunedDuffing in place of the final state. Options: "parameters", and "solve
/// only" for a plain solve with the integral as its last unknown.
Solve makeGradientByTimeSchur(const Case& task, MPI_Comm comm);
/// The same for four parameters. The method is "Hermite" or "polynomial".
Solve makeCvodesAdjoint(const Case& task, MPI_Comm comm);

/// The periodic solution, with the figures "multiplier" and "Krylov iterations". Options: "linear"
/// for a problem of FieldProblems.hpp, and "multipliers" with their number.
Solve makePeriodicByTimeSchur(const Case& task, MPI_Comm comm);

}  // namespace TimeSchur::Benchmarks
