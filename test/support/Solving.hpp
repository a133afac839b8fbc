#pragma once

#include <gtest/gtest.h>

#include <Teuchos_DefaultComm.hpp>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "Compare.hpp"
#include "TestModels.hpp"
#include "TimeSchur_Solver.hpp"

namespace TimeSchur::Testing {

inline Teuchos::RCP<const Teuchos::Comm<int>> world() {
  return Teuchos::DefaultComm<int>::getComm();
}

/// A ParameterList, built in one expression.
class Deck {
 public:
  using Value = std::variant<int, double, std::string, Teuchos::Array<int>, Teuchos::Array<double>>;

  /// `path` is such as "Hierarchy/Levels".
  Deck with(const std::string& path, const Value& value) const {
    Deck deck = *this;
    Teuchos::ParameterList* list = &deck.list;
    std::size_t begin = 0;
    for (std::size_t end = 0; (end = path.find('/', begin)) != std::string::npos; begin = end + 1) {
      list = &list->sublist(path.substr(begin, end - begin));
    }
    std::visit([&](const auto& entry) { list->set(path.substr(begin), entry); }, value);
    return deck;
  }
  Deck stepper(const std::string& type) const { return with("Stepper/Stepper Type", type); }
  Deck strategy(const std::string& name) const { return solver("Strategy", name); }
  Deck solver(const std::string& key, const Value& value) const {
    return with("Nonlinear Solver/" + key, value);
  }
  Deck levels(int count, int ratio) const {
    return with("Hierarchy/Levels", count).with("Hierarchy/Coarsening Ratio", ratio);
  }
  /// As in the paper: one window, from a constant guess.
  Deck plain() const { return solver("Windows", "None").solver("Initial Guess", "Constant"); }

  Teuchos::ParameterList list;
};

inline Deck until(double finalTime) {
  return Deck().with("Time Step Control/Final Time", finalTime);
}
/// With no stepper named, as a step function needs it.
inline Deck equalSteps(int count, double finalTime) {
  return until(finalTime).with("Time Step Control/Number of Time Steps", count);
}

inline Deck steps(int count, double finalTime) {
  return equalSteps(count, finalTime).stepper("Backward Euler");
}

inline const std::vector<std::string> parallelStrategies{"Newton-Schur", "Nonlinear Schur"};
inline const std::vector<std::string> allStrategies{"Newton-Schur", "Nonlinear Schur",
                                                    "Sequential"};

inline Model scalar(const std::function<double(double, double)>& slope,
                    const std::function<double(double, double)>& derivative) {
  return fromFunctions({1, [=](double t, const double* u, double* f) { f[0] = slope(t, u[0]); },
                        [=](double t, const double* u, double* j) { j[0] = derivative(t, u[0]); }});
}

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// The message of the InvalidInput that `action` throws.
template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const InvalidInput& error) {
    return error.what();
  }
  return "nothing was refused";
}

inline Result solve(const Model& model, const Deck& deck, const State& start) {
  Solver solver(world(), model, deck.list);
  solver.keepTrajectory();
  return solver.solve(start);
}

/// solve(), which must converge: a solve that fails still has a final state and a trajectory.
inline Result solved(const Model& model, const Deck& deck, const State& start) {
  Result result = solve(model, deck, start);
  EXPECT_TRUE(result.converged) << result.message << '\n' << deck.list;
  return result;
}

/// Whether `strategy` gave the result. A parallel one that gives up steps sequentially, and that
/// has the right answer too.
inline testing::AssertionResult isBy(const std::string& strategy, const Result& result) {
  if (result.converged && result.strategy == strategy &&
      result.sequentialSteps == (strategy == "Sequential" ? result.steps : 0)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "expected " << strategy << ", but " << result.strategy << " ran with "
         << result.sequentialSteps << " sequential steps. " << result.message;
}

/// Every state, in time order, on every rank.
inline State everyPoint(const Trajectory& trajectory) {
  const Index size = trajectory.stateSize();
  State own((trajectory.lastPoint() - trajectory.firstPoint() + 1) * size, 0.0);
  for (const Trajectory::Piece& piece : trajectory.localPieces()) {
    std::copy_n(piece.states, piece.numPoints * size,
                &own[(piece.firstPoint - trajectory.firstPoint()) * size]);
  }
  MPI_Allreduce(MPI_IN_PLACE, own.data(), static_cast<int>(own.size()), MPI_DOUBLE, MPI_SUM,
                MPI_COMM_WORLD);
  return own;
}

/// Solves with no sequential steps, and expects every point to be that of sequential stepping.
inline Result solveLikeSequential(const Model& model, const Deck& deck, const State& start) {
  SCOPED_TRACE(testing::Message() << deck.list);
  Result result = solve(model, deck, start);
  const Result sequential = solve(model, deck.strategy("Sequential"), start);
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_EQ(result.sequentialSteps, 0);
  EXPECT_TRUE(isBy("Sequential", sequential));
  EXPECT_LT(componentDistance(everyPoint(*result.trajectory), everyPoint(*sequential.trajectory),
                              start.size()),
            1e-8);
  EXPECT_LT(componentDistance(result.finalState, sequential.finalState), 1e-8);
  return result;
}

}  // namespace TimeSchur::Testing
