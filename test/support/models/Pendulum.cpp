#include "TestModels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Testing {
namespace {

struct Pendulum {
  static constexpr int size = 2;
  double scale;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::cos, std::sin;
    dudt[0] = u[1] + cos(t) * (0.25 / scale) * u[0] * u[1];
    dudt[1] = -scale * sin(u[0] / scale) - 0.1 * u[1] + 0.5 * scale * sin(2.0 * t);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time t, const T* u, T* a) const {
    using std::cos;
    a[1] = 1.0 + cos(t) * (0.25 / scale) * u[0];
    a[2] = -1.0;
    a[3] = -0.1;
  }
};

}  // namespace

Model pendulum(double scale) { return Details::makePropagator(Pendulum{scale}); }

void pendulumSlope(double t, const double* u, double* dudt) { Pendulum{1}(t, u, dudt); }

}  // namespace TimeSchur::Testing
