#pragma once

#include <optional>

#include "analysis/TimeSchur_ProblemFamily.hpp"
#include "expressions/TimeSchur_Derivatives.hpp"
#include "flow/TimeSchur_Jumps.hpp"
#include "parametric/TimeSchur_ParametricFunction.hpp"
#include "problems/equations/TimeSchur_TypedConditions.hpp"
#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Driver {

/// A deck's equations and response, with derivatives from their expressions.
class DeckFunction : public Details::ParametricFunction {
 public:
  using Values = std::vector<double>;
  using Term = std::function<Details::Slopes(double t, const double* u, const Values& p)>;

  /// `response` is a validated "Response" list, or null. `family` and `solver` must outlive this.
  DeckFunction(const ProblemFamily& family, const Teuchos::ParameterList* response,
               const Solver& solver);

  /// An expression of the deck with its derivatives; `key` is its place there.
  Term compileTerm(const std::string& key, const std::string& expression);
  /// The events and the switches, which must not outlive this.
  Details::ParametricSchedule schedule() const;
  /// Those by which f has an infinite slope at the initial state `u`.
  std::vector<int> steepUnknowns(Values u, const Values& p) const;
  /// What the derivatives leave out; empty if nothing.
  std::string warning() const;

  Details::ParametricModel::Traits traits() const override { return traits_; }
  std::shared_ptr<const Details::Propagator> kernelsAt(const Values& p) override {
    return family_.at(p, integrand_).propagator;
  }
  std::shared_ptr<const Details::Conditions> conditionsAt(const Values& p) override;
  std::vector<MassSlope> massSlopes(const Values& p) override { return family_.massSlopes(p); }
  Details::Slopes term(Details::Term term, Index k, double t, const double* u, const Values& p,
                       bool withDerivatives) const override;
  const std::vector<Entry>& entries() const override { return entries_; }
  void evaluate(int lanes, const double* t, const double* u, const double* p, const double* modes,
                double* f, double* byState, double* byParameter) const override;

 private:
  /// It gives f, and then the derivatives that are asked for.
  const Expressions::Tape& tapeFor(bool byState, bool byParameter) const;
  template <class Value>
  void run(std::vector<Value>& registers, const double* t, const double* u, const double* p,
           const double* modes, double* f, double* byState, double* byParameter) const;

  const ProblemFamily& family_;
  const Solver& solver_;
  std::string integrand_;
  Details::ParametricModel::Traits traits_;
  std::shared_ptr<Formulas> formulas_;
  std::shared_ptr<TypedConditions> conditions_;
  int modes_ = 0;  // that the results have
  std::vector<Expressions::NodeId> results_;
  std::vector<Expressions::Slope> stateSlopes_, parameterSlopes_;
  std::vector<Entry> entries_;
  std::map<Details::Term, Term> terms_;
  mutable std::optional<Expressions::Tape> tapes_[2][2];
  mutable Values scalars_;
  mutable std::vector<Details::FieldPack> packs_;
};

}  // namespace TimeSchur::Driver
