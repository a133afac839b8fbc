#include "TimeSchur.hpp"
#include "TimeSchur_CompiledModel.hpp"

namespace TimeSchur::Driver {
namespace {

// Prey u[0] and predators u[1].
struct LotkaVolterra {
  static constexpr int size = 2;
  double alpha, beta, gamma, delta;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    dudt[0] = (alpha - beta * u[1]) * u[0];
    dudt[1] = (delta * u[0] - gamma) * u[1];
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    dfdu[0] = alpha - beta * u[1];
    dfdu[1] = -beta * u[0];
    dfdu[2] = delta * u[1];
    dfdu[3] = delta * u[0] - gamma;
  }

  // The other splitting, with the products off the diagonal, makes Picard's iteration diverge.
  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time /*t*/, const T* u, T* a) const {
    a[0] = alpha - beta * u[1];
    a[3] = delta * u[0] - gamma;
  }
};

}  // namespace

CompiledModel lotkaVolterra() {
  return {"Lotka-Volterra",
          "u' = alpha u - beta u v, v' = delta u v - gamma v",
          {"u", "v"},
          {{"alpha", 3}, {"beta", 0.2}, {"gamma", 2}, {"delta", 0.1}},
          {10, 40},
          [](const std::vector<double>& p) {
            return Details::makePropagator(LotkaVolterra{p[0], p[1], p[2], p[3]});
          }};
}

}  // namespace TimeSchur::Driver
