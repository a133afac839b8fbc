// odeint's steppers copy their work arrays before first filling them.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>

#include "ModelByName.hpp"

namespace TimeSchur::Benchmarks {
namespace {

namespace odeint = boost::numeric::odeint;

template <class State, class Stepper, class System>
Answer integrate(const Case& task, State state, Stepper stepper, System system) {
  std::copy(task.initialState.begin(), task.initialState.end(), state.begin());
  const auto steps = odeint::integrate_adaptive(stepper, system, state, 0.0, task.finalTime, 1e-3);
  return {{state.begin(), state.end()}, {{"steps", steps}}, {}};
}

template <class Method, class Model>
Solve explicitPair(const Case& task, const Model& model) {
  using State = typename Method::state_type;
  return [=] {
    return integrate(
        task, State{},
        odeint::make_controlled<Method>(task.absoluteTolerance, task.relativeTolerance),
        [&](const State& u, State& dudt, double t) { model(t, u.data(), dudt.data()); });
  };
}

/// odeint 1.74 has the wrong sign in this coefficient of df/dt, which costs a driven model the
/// order.
struct RodasCoefficients : odeint::default_rosenbrock_coefficients<double> {
  const double d4 = -0.0362;
};

/// It needs df/dt, which for a "driven" model is a central difference.
template <class Model>
Solve rosenbrock(const Case& task, const Model& model) {
  using Method = odeint::rosenbrock4<double, RodasCoefficients>;
  using State = Method::state_type;
  return [=, isDriven = task.has("driven")] {
    const auto slope = [&](const State& u, State& dudt, double t) { model(t, &u[0], &dudt[0]); };
    const auto jacobian = [&](const State& u, Method::matrix_type& dfdu, double t, State& dfdt) {
      dfdu.clear();
      dfdt.clear();
      jacobianOf(model, t, &u[0], &dfdu(0, 0));
      if (!isDriven) return;
      constexpr double dt = 1e-4;
      double before[Model::size];
      model(t - dt, &u[0], before);
      model(t + dt, &u[0], &dfdt[0]);
      for (int i = 0; i < Model::size; ++i) dfdt[i] = (dfdt[i] - before[i]) / (2 * dt);
    };
    return integrate(
        task, State(Model::size),
        odeint::make_controlled<Method>(task.absoluteTolerance, task.relativeTolerance),
        std::make_pair(slope, jacobian));
  };
}

}  // namespace

Solve makeOdeint(const Case& task, MPI_Comm /*comm*/) {
  return withModelOf(task, [&](auto model) {
    using State = std::array<double, decltype(model)::size>;
    if (task.method == "dopri5")
      return explicitPair<odeint::runge_kutta_dopri5<State>>(task, model);
    if (task.method == "fehlberg78") {
      return explicitPair<odeint::runge_kutta_fehlberg78<State>>(task, model);
    }
    if (task.method == "rosenbrock4") return rosenbrock(task, model);
    throw std::invalid_argument("The odeint client has no method " + task.method);
  });
}

}  // namespace TimeSchur::Benchmarks
