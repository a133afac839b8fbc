#include "problems/equations/TimeSchur_TypedConditions.hpp"

#include "expressions/TimeSchur_Derivatives.hpp"
#include "problems/equations/TimeSchur_SparseTapes.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {

TypedConditions::TypedConditions(std::shared_ptr<Formulas> formulas,
                                 const std::vector<NodeId>& slopes, const std::vector<NodeId>& mass,
                                 std::vector<std::string> names)
    : formulas_(std::move(formulas)),
      slopes_(slopes),
      names_(std::move(names)),
      modes_(
          freezeConditions(formulas_->graph(), {slopes, mass, formulas_->variables(), inputs()})),
      variables_(formulas_->variables() + modes_.counts.modes) {}

template <class Nodes>
void TypedConditions::evaluate(int function, const Nodes& nodes, double t, const double* u,
                               const Values& modes, double* results) const {
  auto known = functions_.find(function);
  if (known == functions_.end())
    known = functions_.emplace(function, formulas_->onHost(nodes(), modes_.counts.modes)).first;
  std::copy(modes.begin(), modes.end(),
            std::copy(p_.begin(), p_.end(), std::copy_n(u, size(), variables_.begin())));
  known->second(t, variables_.data(), results);
}

Details::Conditions::Values TypedConditions::modesAt(double t, const double* u) const {
  Values modes(modes_.counts.modes);
  evaluate(
      OfModes, [&] { return modes_.modes; }, t, u, {}, modes.data());
  return modes;
}

void TypedConditions::margins(double t, const double* u, const Values& modes,
                              double* values) const {
  evaluate(
      OfMargins, [&] { return modes_.values; }, t, u, modes, values);
}

void TypedConditions::linearize(double t, const double* u, const Values& modes, double* f,
                                double* jacobian) const {
  evaluate(
      OfSlopes, [&] { return modes_.slopes; }, t, u, modes, f);
  if (jacobian == nullptr) return;
  const auto nodes = [&] {
    return Expressions::jacobian(formulas_->graph(), modes_.slopes, size());
  };
  evaluate(OfJacobian, nodes, t, u, modes, jacobian);
}

Details::Conditions::Values TypedConditions::rates(double t, const double* u,
                                                   const Values& modes) const {
  Values all(size());
  const auto nodes = [&] {
    return Expressions::rates(formulas_->graph(), modes_.slopes, inputs());
  };
  evaluate(OfRates, nodes, t, u, modes, all.data());
  return all;
}

Details::Conditions::Switching TypedConditions::switching(int k, double t, const double* u,
                                                          const Values& modes) const {
  const auto nodes = [&] {
    Expressions::Graph& graph = formulas_->graph();
    const Expressions::Surface& own = modes_.surfaces[k];
    std::vector<NodeId> all{own.inside, own.size,
                            Expressions::rates(graph, {own.inside}, inputs())[0], own.beyond};
    for (const Expressions::Slope& slope :
         sparseJacobian(graph, {own.inside}, formulas_->variables())) {
      all.push_back(slope.node);
      columns_[k].push_back(slope.column);
    }
    return all;
  };
  Values found(4 + formulas_->variables());
  evaluate(k, nodes, t, u, modes, found.data());
  Switching g{found[0], found[1], found[2], Values(size(), 0.0), Values(p_.size(), 0.0), found[3]};
  const double* slope = found.data() + 4;
  for (const int column : columns_[k])
    (column < size() ? g.byState[column] : g.byParameter[column - size()]) = *slope++;
  return g;
}

std::string TypedConditions::nameOf(int k) const {
  Expressions::Graph& graph = formulas_->graph();
  std::string on;
  for (const Expressions::Slope& slope : sparseJacobian(graph, {modes_.surfaces[k].live}, size()))
    on += (on.empty() ? " on " : ", ") + Details::inQuotes(names_[slope.column]);
  return "the condition" + on;
}

std::shared_ptr<Details::SparseFunction> TypedConditions::sparse() const {
  return interpretSparse(*formulas_, slopes_, &modes_, false);
}

}  // namespace TimeSchur::Driver
