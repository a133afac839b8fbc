#pragma once

#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>

#include "schur/TimeSchur_Level.hpp"

namespace TimeSchur::Details {

using Map = Tpetra::Map<>;
using MultiVector = Tpetra::MultiVector<double>;

/// A contiguous Map with `width` entries for each of this rank's `points` points. Collective.
Teuchos::RCP<const Map> contiguousMap(const Communicator& comm, Index points, int width);

/// The columns of `x`, point by point.
PointValues toPointValues(const MultiVector& x, int width);

/// y = alpha values + beta y. With beta = 0, y is overwritten.
void updateFromPointValues(double alpha, const PointValues& values, double beta, MultiVector& y);

}  // namespace TimeSchur::Details
