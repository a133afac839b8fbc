#include "Functors.hpp"

#include "TimeSchur_Analysis.hpp"

namespace TimeSchur::Testing {
namespace {

struct Predation {
  static constexpr int size = 2;
  std::vector<std::string> parameterNames() const { return {"a", "b", "c", "d", "price"}; }
  Values times() const { return *listed; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, const P* p, T* dudt) const {
    dudt[0] = (p[0] - p[1] * u[1]) * u[0] + sin(3 * t);
    dudt[1] = (p[3] * u[0] - p[2]) * u[1];
  }
  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time t, const T* u, const P* p) const {
    return p[1] * (u[0] - 20) * (u[0] - 20) + t * p[4] * u[1];
  }
  template <class T>
  T finalValue(double t, const T* u, const T* p) const {
    return p[4] * u[0] * u[1] + t * t;
  }
  template <class T>
  T valueAt(int k, double /*t*/, const T* u, const T* p) const {
    return (k + 1) * p[4] * u[k % 2] * u[k % 2];
  }

  std::shared_ptr<Values> listed;
};

struct Ladder {
  KOKKOS_FUNCTION int size() const { return n; }
  std::vector<std::string> parameterNames() const { return {"coupling", "reaction", "load"}; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, const P* p, T* dudt) const {
    for (int i = 0; i < n; ++i) {
      dudt[i] = p[2] * sin(2 * t + i) - p[1] * u[i] * u[i] * u[i] - 2 * p[0] * u[i];
      if (i > 0) dudt[i] += p[0] * u[i - 1];
      if (i < n - 1) dudt[i] += p[0] * u[i + 1];
    }
    if (isDae) dudt[n - 1] = sin(u[n - 2]) - u[n - 1];
  }
  void mass(double* matrix) const {
    for (Index i = 0; i < n; ++i) matrix[i * n + i] = isDae && i == n - 1 ? 0 : 1;
  }
  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time /*t*/, const T* u, const P* /*p*/) const {
    return u[0] * u[0] + u[n - 1] * u[n - 1];
  }
  template <class T>
  T finalValue(double /*t*/, const T* u, const T* /*p*/) const {
    return u[1] * u[1];
  }

  int n;
  bool isDae;
};

}  // namespace

Response predation(const Deck& deck, const Values& times) {
  return {world(), Predation{std::make_shared<Values>(times)}, deck.list};
}

Response ladder(const Deck& deck, int size, bool isDae) {
  return {world(), Ladder{size, isDae}, deck.list};
}

Values ladderStart(int size) {
  Values start(size);
  for (int i = 0; i < size; ++i)
    start[i] = i < size - 1 ? 1 + std::cos(i) / 2 : std::sin(start[i - 1]);
  return start;
}

}  // namespace TimeSchur::Testing
