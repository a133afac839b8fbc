#include "model/TimeSchur_Diagonalization.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

constexpr int most = StageModes::mostStages;

/// As LAPACK gives it: a conjugate pair takes two columns, its vector's real and imaginary part.
struct RealEigensystem {
  double real[most] = {};
  double imaginary[most] = {};
  double vectors[most][most] = {};  // by columns
  double inverse[most][most] = {};  // of `vectors`
};

bool findEigensystem(const Scheme& scheme, RealEigensystem& system) {
  const Teuchos::LAPACK<int, double> lapack;
  const int n = scheme.stages;
  double matrix[most][most] = {};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) matrix[j][i] = scheme.a[i][j];
    system.inverse[i][i] = 1;
  }
  constexpr int workSize = 8 * most;
  double work[workSize];
  int pivots[most];
  int info = 0;
  lapack.GEEV('N', 'V', n, matrix[0], most, system.real, system.imaginary, nullptr, 1,
              system.vectors[0], most, work, workSize, &info);
  if (info != 0) return false;
  for (int j = 0; j < n; ++j) std::copy_n(system.vectors[j], n, matrix[j]);
  lapack.GESV(n, n, matrix[0], most, pivots, system.inverse[0], most, &info);
  // The vectors have unit length, so a large inverse says that they are nearly parallel.
  return info == 0 && std::all_of(system.inverse, system.inverse + n, [&](const double* column) {
           return std::all_of(column, column + n, [](double x) { return std::abs(x) < 1e6; });
         });
}

}  // namespace

// With T's column v + i w, the stages x v + y w are Re((x - i y) (v + i w)).
ArrayOf<StageModes> diagonalize(const Scheme& scheme) {
  RealEigensystem system;
  if (scheme.family != Scheme::Family::Coupled || scheme.stages > most ||
      !findEigensystem(scheme, system))
    return {};
  StageModes modes{};
  for (int j = 0; j < scheme.stages; ++j) {
    for (int i = 0; i < scheme.stages; ++i) modes.columns[j][i] = scheme.a[i][j];
    if (system.imaginary[j] < 0) continue;
    if (modes.count == StageModes::mostModes) return {};
    const int p = modes.count++;
    for (int q = p; q < (p == 0 ? StageModes::mostModes : p + 1); ++q) {
      modes.eigenvalues.real[q] = system.real[j];
      modes.eigenvalues.imaginary[q] = system.imaginary[j];
    }
    for (int i = 0; i < scheme.stages; ++i) {
      modes.toModes[i].real[p] = system.inverse[i][j];
      modes.fromReal[p][i] = system.vectors[j][i];
      if (system.imaginary[j] == 0) continue;
      modes.toModes[i].imaginary[p] = -system.inverse[i][j + 1];
      modes.fromImaginary[p][i] = -system.vectors[j + 1][i];
    }
  }
  ArrayOf<StageModes> result = allocate<StageModes>("stageModes", 1);
  result(0) = modes;
  return result;
}

}  // namespace TimeSchur::Details
