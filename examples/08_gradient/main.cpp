// The gradient of a driven oscillator's mean square by its damping and its stiffness.

#include <Tpetra_Core.hpp>
#include <iostream>

#include "TimeSchur_Analysis.hpp"

struct Oscillator {
  static constexpr int size = 2;
  std::vector<std::string> parameterNames() const { return {"damping", "stiffness"}; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, const P* p, T* dudt) const {
    dudt[0] = u[1];
    dudt[1] = cos(1.2 * t) - p[0] * u[1] - p[1] * u[0] - 0.2 * u[0] * u[0] * u[0];
  }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time /*t*/, const T* u, const P* /*p*/) const {
    return u[0] * u[0] / 100;
  }
};

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 100.0);
  TimeSchur::Response response(Tpetra::getDefaultComm(), Oscillator{}, parameters);

  const std::vector<double> p{0.3, 1}, start{0, 0};
  const TimeSchur::ResponseResult result = response.gradient(p, start);
  const std::string faults = response.checkGradient(p, start);
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    std::cout << "The mean square is " << result.value << ". " << faults << '\n';
    for (std::size_t j = 0; j < result.gradient.size(); ++j)
      std::cout << "  by " << response.parameterNames()[j] << ": " << result.gradient[j] << '\n';
  }
  return faults.empty() ? 0 : 1;
}
