#pragma once

namespace TimeSchur::Details {

/// A tableau's matrix as a = T diag(eigenvalues) inv(T). Of a conjugate pair, one mode stands for
/// both. Unused modes repeat the first eigenvalue; all other unused entries are zero.
struct StageModes {
  static constexpr int mostModes = 4;
  static constexpr int mostStages = 2 * mostModes;

  struct PerMode {
    double real[mostModes];
    double imaginary[mostModes];
  };

  int count;
  double columns[mostStages][mostStages];  ///< Of a.
  PerMode eigenvalues;
  PerMode toModes[mostStages];  ///< The columns of inv(T).
  /// T w = sum over p of Re w(p) fromReal[p] + Im w(p) fromImaginary[p], conjugates included.
  double fromReal[mostModes][mostStages];
  double fromImaginary[mostModes][mostStages];
};

}  // namespace TimeSchur::Details
