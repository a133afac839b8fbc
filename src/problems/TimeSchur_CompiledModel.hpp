#pragma once

#include <memory>
#include <string>
#include <vector>

#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// A functor built into the driver, and the defaults that a deck may override.
struct CompiledModel {
  struct Parameter {
    std::string name;
    double fallback = 0;
  };

  std::string name;
  std::string equations;
  std::vector<std::string> variables;
  std::vector<std::string> rightHandSides;  ///< As a deck would give them.
  std::vector<Parameter> parameters;
  std::vector<double> initialState;
  /// Takes a value for each of `parameters`, in their order.
  std::shared_ptr<const Details::Propagator> (*makePropagator)(const std::vector<double>&) =
      nullptr;

  /// The equations and the defaults, in a sentence.
  std::string help() const;
  /// The model with the numbers of a validated "Problem" list. Throws InvalidInput.
  Problem instantiate(const Teuchos::ParameterList& problem) const;
};

// Each model has a source file to itself, because each compiles its own kernels.
CompiledModel lotkaVolterra();

}  // namespace TimeSchur::Driver
