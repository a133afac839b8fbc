#include "TestModels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Testing {
namespace {

struct Ring {
  int unknowns;
  double coupling;
  double offDiagonal;

  KOKKOS_FUNCTION int size() const { return unknowns; }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    for (int i = 0; i < unknowns; ++i) {
      const T& next = u[(i + 1) % unknowns];
      dudt[i] = (0.5 + 0.1 * t) * next - (1.0 + 0.3 * i) * u[i] + 1.0 / (1.0 + i + t) +
                coupling * next * next;
    }
  }

  void mass(double* matrix) const {
    for (int i = 0; i < unknowns; ++i) matrix[i * unknowns + i] = 1;
    for (int i = 1; i < unknowns; ++i) matrix[i * unknowns + i - 1] = offDiagonal;
  }
};

}  // namespace

Model ring(int size, double coupling, double offDiagonal) {
  return Details::makePropagator(Ring{size, coupling, offDiagonal});
}

}  // namespace TimeSchur::Testing
