#include "analysis/TimeSchur_DeckFunction.hpp"

#include <cstring>

#include "expressions/TimeSchur_Interpreter.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {

using Expressions::NodeId;
using Expressions::Slope;

DeckFunction::DeckFunction(const ProblemFamily& family, const Teuchos::ParameterList* response,
                           const Solver& solver)
    : family_(family),
      solver_(solver),
      integrand_(response != nullptr ? response->get<std::string>("Integrand") : ""),
      traits_{family.parameters(), static_cast<int>(family.initialState({}).size()),
              !integrand_.empty()},
      formulas_(family.symbolic(traits_.size() - traits_.unknowns)),
      results_(family.rightHandSides(*formulas_)) {
  if (traits_.hasIntegral) results_.push_back(formulas_->parse("Response/Integrand", integrand_));
  conditions_ = family.conditions(formulas_, results_);
  if (!givenSteps(solver)) {
    results_ = conditions_->frozen().slopes;
    modes_ = conditions_->counts().modes;
  }
  const int size = traits_.size(), variables = size + static_cast<int>(traits_.parameters.size());
  for (const Slope& slope : sparseJacobian(formulas_->graph(), results_, variables)) {
    (slope.column < size ? stateSlopes_ : parameterSlopes_).push_back(slope);
    if (slope.column >= size) entries_.push_back({slope.row, slope.column - size});
  }
  if (response == nullptr) return;
  traits_.times = response->get<Teuchos::Array<double>>("Times").toVector();
  for (const auto& [term, key] : {std::pair(Details::Term::Integrand, "Integrand"),
                                  {Details::Term::Final, "Final"},
                                  {Details::Term::AtTime, "At Times"}}) {
    if (const auto& text = response->get<std::string>(key); !text.empty())
      terms_[term] = compileTerm(Details::keyPath("Response", key), text);
  }
}

DeckFunction::Term DeckFunction::compileTerm(const std::string& key,
                                             const std::string& expression) {
  const int n = traits_.unknowns, size = traits_.size();
  const int variables = size + static_cast<int>(traits_.parameters.size());
  std::vector<NodeId> nodes{formulas_->parse(key, expression)};
  const std::vector<Slope> slopes = sparseJacobian(formulas_->graph(), nodes, variables);
  for (const Slope& slope : slopes) nodes.push_back(slope.node);
  return [n, size, slopes, function = formulas_->onHost(nodes), x = Values(variables),
          values = Values(nodes.size())](double t, const double* u, const Values& p) mutable {
    std::copy_n(u, n, x.begin());
    std::copy(p.begin(), p.end(), x.begin() + size);
    function(t, x.data(), values.data());
    Details::Slopes own{values[0], Values(n), Values(p.size())};
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      const int column = slopes[k].column;
      (column < size ? own.byState[column] : own.byParameter[column - size]) = values[k + 1];
    }
    return own;
  };
}

Details::Slopes DeckFunction::term(Details::Term term, Index /*k*/, double t, const double* u,
                                   const Values& p, bool /*withDerivatives*/) const {
  const auto own = terms_.find(term);
  return own != terms_.end() ? own->second(t, u, p) : Details::Slopes{};
}

std::shared_ptr<const Details::Conditions> DeckFunction::conditionsAt(const Values& p) {
  conditions_->setParameters(p);
  return modes_ > 0 ? conditions_ : nullptr;
}

Details::ParametricSchedule DeckFunction::schedule() const {
  Details::ParametricSchedule own;
  own.parametersOfEvents = family_.parametersOfEvents();
  if (!own.parametersOfEvents.empty()) {
    own.events = [this](const Values& p) { return family_.events(p); };
    own.event = [this](int k, const Values& p) { return family_.event(k, p); };
  }
  own.switchTimes = [this](const Values& p) {
    // A term whose factor is zero drops out of the equations, but not out of their derivatives.
    Values beside = p;
    for (double& value : beside) value = value == 0 ? 1e-100 : std::nextafter(value, 0.0);
    const auto exact = family_.at(p, integrand_).formulas;
    Values times = exact->switchTimesOf(solver_);
    Details::messageOf([&] {
      const auto whole = family_.at(beside, integrand_).formulas;
      if (!whole->switchesMoreThan(*exact)) return;
      for (const double t : whole->switchTimesOf(solver_)) times.push_back(t);
    });
    return times;
  };
  own.movesSwitches = false;
  return own;
}

std::vector<int> DeckFunction::steepUnknowns(Values u, const Values& p) const {
  const double t = solver_.getInitialTime();
  u.resize(traits_.size(), 0.0);
  u.insert(u.end(), p.begin(), p.end());
  if (modes_ > 0) {
    for (const double mode : conditions_->modesAt(t, u.data())) u.push_back(mode);
  }
  std::vector<NodeId> nodes(stateSlopes_.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) nodes[k] = stateSlopes_[k].node;
  Values slopes(nodes.size());
  formulas_->onHost(nodes, modes_)(t, u.data(), slopes.data());
  std::vector<int> unknowns;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (!std::isfinite(slopes[k])) unknowns.push_back(stateSlopes_[k].column);
  }
  return unknowns;
}

std::string DeckFunction::warning() const {
  if (!givenSteps(solver_) || conditions_->counts().jumps == 0) return {};
  return "The equations may jump at a time that moves with the state or a parameter. Given steps "
         "do not follow that, so the derivatives leave it out. Give tolerances in place of the "
         "steps.";
}

const Expressions::Tape& DeckFunction::tapeFor(bool byState, bool byParameter) const {
  std::optional<Expressions::Tape>& tape = tapes_[byState ? 1 : 0][byParameter ? 1 : 0];
  if (tape) return *tape;
  std::vector<NodeId> nodes = results_;
  for (std::size_t k = 0; byState && k < stateSlopes_.size(); ++k)
    nodes.push_back(stateSlopes_[k].node);
  for (std::size_t k = 0; byParameter && k < parameterSlopes_.size(); ++k)
    nodes.push_back(parameterSlopes_[k].node);
  return tape.emplace(formulas_->onHost(nodes, modes_).tape());
}

template <class Value>
void DeckFunction::run(std::vector<Value>& registers, const double* t, const double* u,
                       const double* p, const double* modes, double* f, double* byState,
                       double* byParameter) const {
  constexpr Index lanes = Details::laneCount<Value>;
  const Expressions::Tape& tape = tapeFor(byState != nullptr, byParameter != nullptr);
  const Index size = traits_.size(), count = static_cast<Index>(traits_.parameters.size());
  registers.resize(std::max<std::size_t>(registers.size(), tape.registers));
  std::memcpy(static_cast<void*>(registers.data()), t, sizeof(Value));
  std::memcpy(static_cast<void*>(&registers[1]), u, size * sizeof(Value));
  for (Index j = 0; j < count; ++j) registers[1 + size + j] = p[j];
  if (modes_ > 0)
    std::memcpy(static_cast<void*>(&registers[1 + size + count]), modes, modes_ * sizeof(Value));
  for (const int k : tape.usedInputs)
    registers[1 + size + count + modes_ + k] = formulas_->inputs().tables()[k](registers[0]);
  const Expressions::Instruction* first = tape.instructions.data();
  Expressions::execute(first, first + tape.instructions.size(), registers.data());

  const int* output = tape.outputs.data();
  const auto storeNext = [&](double* to, Index place) {
    std::memcpy(to + place * lanes, static_cast<const void*>(&registers[*output++]), sizeof(Value));
  };
  for (Index i = 0; i < size; ++i) storeNext(f, i);
  if (byState != nullptr) {
    std::fill_n(byState, size * size * lanes, 0.0);
    for (const Slope& slope : stateSlopes_) storeNext(byState, slope.row * size + slope.column);
  }
  for (Index e = 0; byParameter != nullptr && e < static_cast<Index>(entries_.size()); ++e)
    storeNext(byParameter, e);
}

void DeckFunction::evaluate(int lanes, const double* t, const double* u, const double* p,
                            const double* modes, double* f, double* byState,
                            double* byParameter) const {
  if (lanes == 1) return run(scalars_, t, u, p, modes, f, byState, byParameter);
  run(packs_, t, u, p, modes, f, byState, byParameter);
}

}  // namespace TimeSchur::Driver
