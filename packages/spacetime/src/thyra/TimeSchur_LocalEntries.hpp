#pragma once

// Between Thyra's vectors and plain arrays of a rank's entries, with the columns interleaved and
// the blocks of a product one after the other. All throw InvalidInput for a space that is not
// distributed like Tpetra's.

#include <Teuchos_Comm.hpp>
#include <Thyra_VectorBase.hpp>
#include <Thyra_VectorSpaceBase.hpp>
#include <vector>

namespace TimeSchur::Details {

int localSize(const Thyra::VectorSpaceBase<double>& space);
Teuchos::RCP<const Teuchos::Comm<int>> communicatorOf(const Thyra::VectorSpaceBase<double>& space);

void copyIn(const double* entries, Thyra::MultiVectorBase<double>& vectors);
void copyOut(const Thyra::MultiVectorBase<double>& vectors, double* entries);
std::vector<double> localEntries(const Thyra::VectorBase<double>& vector);

}  // namespace TimeSchur::Details
