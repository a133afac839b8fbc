#pragma once

#include <stdexcept>

#include "Contender.hpp"
#include "Duffing.hpp"
#include "Hires.hpp"
#include "Kepler.hpp"
#include "LotkaVolterra.hpp"
#include "Neuron.hpp"
#include "Reactor.hpp"
#include "Rectifier.hpp"
#include "Resonator.hpp"
#include "VanDerPol.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"

namespace TimeSchur::Benchmarks {

/// df/du by rows, zeroed before the call: the model's own, or else Sacado's, as TimeSchur gets it.
template <class Model>
void jacobianOf(const Model& model, double t, const double* u, double* dfdu) {
  if constexpr (Details::ModelTraits<Model>::hasJacobian) {
    model.jacobian(t, u, dfdu);
  } else {
    Details::Arena none(nullptr);
    double f[Model::size];
    Details::Evaluator<Model, double>(model, none).linearize(t, u, f, dfdu);
  }
}

/// make(model), with the same functor that TimeSchur gets.
template <class Maker>
Solve withModelOf(const Case& task, const Maker& make) {
  if (task.problem == "Lotka-Volterra") return make(LotkaVolterra{});
  if (task.problem == "Van der Pol") return make(VanDerPol{});
  if (task.problem == "HIRES") return make(Hires{});
  if (task.problem == "Duffing") return make(Duffing{});
  if (task.problem == "Resonator") return make(Resonator{});
  if (task.problem == "Neuron") return make(Neuron{});
  if (task.problem == "Rectifier") return make(Rectifier{});
  if (task.problem == "Reactor") return make(Reactor{});
  if (task.problem == "Kepler") return make(Kepler{});
  throw std::invalid_argument(task.solver + " has no client for the problem " + task.problem);
}

}  // namespace TimeSchur::Benchmarks
