#pragma once

#include <Kokkos_Macros.hpp>

namespace TimeSchur::Benchmarks {

template <int Size>
struct FixedSize {
  static constexpr int size = Size;
  KOKKOS_FUNCTION static constexpr int count() { return Size; }
};

struct RunTimeSize {
  int species;
  KOKKOS_FUNCTION int size() const { return species; }
  KOKKOS_FUNCTION int count() const { return species; }
};

/// Species in a ring, each competing with its neighbours: nonlinear at every size from 1 up.
///   u(i)' = u(i) (1 - u(i) - ahead u(i + 1) - behind u(i - 1))
template <class Size>
struct Ring : Size {
  double ahead = 1.4, behind = 0.5;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    for (int i = 0; i < this->count(); ++i) dudt[i] = u[i] * growth(u, i);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    for (int i = 0; i < this->count(); ++i) {
      T* row = dfdu + i * this->count();
      row[i] = growth(u, i) - u[i];
      row[next(i)] = row[next(i)] - ahead * u[i];
      row[previous(i)] = row[previous(i)] - behind * u[i];
    }
  }

  KOKKOS_FUNCTION int next(int i) const { return i + 1 == this->count() ? 0 : i + 1; }
  KOKKOS_FUNCTION int previous(int i) const { return (i == 0 ? this->count() : i) - 1; }

  template <class T>
  KOKKOS_FUNCTION T growth(const T* u, int i) const {
    return 1.0 - u[i] - ahead * u[next(i)] - behind * u[previous(i)];
  }
};

}  // namespace TimeSchur::Benchmarks
