#pragma once

#include <Teuchos_ParameterList.hpp>
#include <map>
#include <set>

#include "problems/TimeSchur_Formulas.hpp"
#include "problems/equations/TimeSchur_TypedConditions.hpp"
#include "request/TimeSchur_Input.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"
#include "steps/TimeSchur_SlopeFunction.hpp"

namespace TimeSchur::Driver {

/// A deck's problem as a function of some of its parameters, p. Whatever the deck gives as an
/// expression in them follows. Failures throw InvalidInput.
class ProblemFamily {
 public:
  using Values = std::vector<double>;

  /// `names` are parameters, which make up p, and variables. `key` lists them in the deck.
  ProblemFamily(const Input& input, const std::vector<std::string>& names, const std::string& key);

  const std::vector<std::string>& parameters() const { return parameters_; }
  const Values& nominal() const { return nominal_; }
  /// The places in the state of the variables among the names.
  const std::vector<int>& variables() const { return variables_; }

  /// With the integral of `integrand`, unless that is empty, as its last unknown.
  Problem at(const Values& p, const std::string& integrand = {}) const;
  /// Makes `input` that of the parameters and then the initial values in `x`.
  void adopt(const Values& x, Input& input) const;

  std::vector<Event> events(const Values& p) const;
  /// The same for one, in a time that does not grow with the others.
  Event event(int k, const Values& p) const;
  /// The places in p of those that each event depends on.
  std::vector<std::vector<int>> parametersOfEvents() const;

  Values initialState(const Values& p) const;
  std::vector<Details::Triplet> initialSlopes(const Values& p) const;
  std::vector<Details::SlopeFunction::MassSlope> massSlopes(const Values& p) const;

  /// Formulas whose variables are the state, `integrals` more, and then p.
  std::shared_ptr<Formulas> symbolic(int integrals) const;
  /// The right-hand sides among those.
  std::vector<Expressions::NodeId> rightHandSides(Formulas& formulas) const;
  /// Of the `slopes` of the state and the integrals.
  std::shared_ptr<TypedConditions> conditions(const std::shared_ptr<Formulas>& formulas,
                                              const std::vector<Expressions::NodeId>& slopes) const;

 private:
  /// The parameters and definitions that `entry` needs, in the order of the deck.
  std::vector<std::string> namesUnder(const Teuchos::ParameterEntry& entry) const;
  std::vector<Event> eventsOf(Teuchos::ParameterList deck) const;

  /// Whether `entry`, or any in it, has an expression that changes with p.
  bool varies(const Teuchos::ParameterEntry* entry) const;
  void takeNames(const std::vector<std::string>& names, const std::string& key);
  Teuchos::ParameterList writtenAt(const Values& p) const;
  /// Validated, with "Problem" alone.
  Teuchos::ParameterList deckAt(const Values& p) const;
  ProblemSource sourceOf(const Teuchos::ParameterList& deck) const;
  /// The derivatives by p of `constants` among the symbolic(0) `formulas`.
  std::vector<Details::Triplet> slopesOf(Formulas& formulas,
                                         const std::vector<Expressions::NodeId>& constants,
                                         const Values& p) const;

  Problem problem_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  std::map<int, double> fittedStart_;
  Teuchos::ParameterList valid_, written_;  // with "Problem" alone
  std::vector<std::string> parameters_;
  Values nominal_;
  std::vector<int> variables_;
  std::vector<std::string> derived_;  // parameters that are expressions in p
  std::set<std::string, std::less<>> varying_;
  // In the order of the deck.
  std::map<std::string, int, std::less<>> places_;  // of the parameters, and then the definitions
  std::vector<std::string> eventNames_;
};

}  // namespace TimeSchur::Driver
