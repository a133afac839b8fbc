#pragma once

#include <stdexcept>

#include "Contender.hpp"
#include "Hires.hpp"
#include "LotkaVolterra.hpp"
#include "VanDerPol.hpp"

namespace TimeSchur::Benchmarks {

/// make(model), with the same functor that TimeSchur gets.
template <class Maker>
Solve withModelOf(const Case& task, const Maker& make) {
  if (task.problem == "Lotka-Volterra") return make(LotkaVolterra{});
  if (task.problem == "Van der Pol") return make(VanDerPol{});
  if (task.problem == "HIRES") return make(Hires{});
  throw std::invalid_argument(task.solver + " has no client for the problem " + task.problem);
}

}  // namespace TimeSchur::Benchmarks
