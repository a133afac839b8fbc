#pragma once

#include <Teuchos_Comm.hpp>
#include <complex>
#include <functional>
#include <vector>

#include "matrixfree/TimeSchur_DenseMatrix.hpp"

namespace TimeSchur::Details {

using Multipliers = std::vector<std::complex<double>>;

struct Spectrum {
  Multipliers values = {};  ///< By falling modulus, the positive imaginary part first.
  double error = 0;
};

void sortByModulus(Multipliers& values);

/// Sorted. None if LAPACK fails, or the matrix is not finite.
Multipliers eigenvaluesOf(const DenseMatrix& given);

/// Between -1 and 1, for entry `i` of a vector on `rank`: like a random one, but always the same.
double scatteredValue(Index i, int rank);

struct EigenvalueRequest {
  int count;
  int blockSize;  ///< An eigenvalue is found as often as it occurs, up to this.
  double tolerance;
  bool isRelative;
};

bool hasAnasazi();

/// Those of largest modulus, by Anasazi's Krylov-Schur method, of a linear function on `size`
/// entries of each rank of `comm`. There are fewer if some do not converge, and one more to
/// complete a pair. `ritzValues`, unless null, gets all of the last Krylov space. Collective.
Spectrum leadingEigenvalues(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int size,
                            const std::function<void(const double* x, double* y)>& apply,
                            const EigenvalueRequest& request, Multipliers* ritzValues);

}  // namespace TimeSchur::Details
