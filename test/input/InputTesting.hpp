#pragma once

#include <gtest/gtest.h>

#include "Refuses.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"

namespace TimeSchur::Details {

using Teuchos::ParameterList;

/// A valid list with one entry of each kind.
inline ParameterList sampleValidList() {
  ParameterList valid;
  ListBuilder root(valid);
  ListBuilder problem = root.sublist("Problem", "What to solve.");
  problem.texts("Variables", "The unknowns.");
  problem.reals("Initial State", {}, "u(t0).");
  problem.text("Load File", "", "The load, |b| > 0.");
  problem.realsSublist("Parameters", "Named numbers.");
  problem.textsSublist("Right-Hand Side", "One expression a variable.");
  ListBuilder time = root.sublist("Time", "The grid.");
  time.real("Final Time", 1.0, Range::positive(), "The end.");
  time.integer("Steps", Keyword{"Automatic"}, Range::atLeast(1), "How many.");
  time.integers("Ratios", Range::atLeast(2), "One a level.");
  ListBuilder solver = root.sublist("Solver", "The iteration.");
  solver.choice("Strategy", {"Newton-Schur", "Nonlinear Schur"}, "Which one.");
  solver.foreignSublist("NOX", "For NOX.");
  return valid;
}

inline std::vector<std::string> keysOf(const ParameterList& list) {
  std::vector<std::string> keys;
  for (const auto& item : list) keys.push_back(item.first);
  return keys;
}

template <class T>
std::vector<T> arrayIn(const ParameterList& list, const std::string& key) {
  return list.get<Teuchos::Array<T>>(key).toVector();
}

using Reals = std::vector<double>;
using Integers = std::vector<long long>;
using Texts = std::vector<std::string>;

}  // namespace TimeSchur::Details
