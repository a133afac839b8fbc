#include "thyra/TimeSchur_LocalEntries.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Thyra_ProductMultiVectorBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_SpmdMultiVectorBase.hpp>
#include <Thyra_SpmdVectorSpaceBase.hpp>
#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Details {
namespace {

using ProductSpace = Thyra::ProductVectorSpaceBase<double>;
using ProductVectors = Thyra::ProductMultiVectorBase<double>;

template <class Distributed, class Base>
Distributed& distributed(Base& object) {
  auto* result = dynamic_cast<Distributed*>(&object);
  if (result == nullptr) {
    throw InvalidInput(
        "The model's vectors must be distributed like Tpetra's, or products of such, but it has " +
        object.description() + ".");
  }
  return *result;
}

/// Asking a vector for its domain would make a space.
int columnsOf(const Thyra::MultiVectorBase<double>& vectors) {
  return dynamic_cast<const Thyra::VectorBase<double>*>(&vectors) != nullptr
             ? 1
             : static_cast<int>(vectors.domain()->dim());
}

}  // namespace

int localSize(const Thyra::VectorSpaceBase<double>& space) {
  if (const auto* product = dynamic_cast<const ProductSpace*>(&space)) {
    int size = 0;
    for (int k = 0; k < product->numBlocks(); ++k) size += localSize(*product->getBlock(k));
    return size;
  }
  return static_cast<int>(
      distributed<const Thyra::SpmdVectorSpaceBase<double>>(space).localSubDim());
}

Teuchos::RCP<const Teuchos::Comm<int>> communicatorOf(const Thyra::VectorSpaceBase<double>& space) {
  if (const auto* product = dynamic_cast<const ProductSpace*>(&space)) {
    auto first = communicatorOf(*product->getBlock(0));
    for (int k = 1; k < product->numBlocks(); ++k) {
      if (communicatorOf(*product->getBlock(k))->getSize() != first->getSize())
        throw InvalidInput("All blocks of the model's vectors must live on the same ranks.");
    }
    return first;
  }
  const auto comm = distributed<const Thyra::SpmdVectorSpaceBase<double>>(space).getComm();
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<Teuchos::Ordinal>*>(comm.get());
  return mpi != nullptr ? Teuchos::rcp(new Teuchos::MpiComm<int>(mpi->getRawMpiComm()))
                        : Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

void copyIn(const double* entries, Thyra::MultiVectorBase<double>& vectors) {
  if (auto* product = dynamic_cast<ProductVectors*>(&vectors)) {
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
      const auto block = product->getNonconstMultiVectorBlock(k);
      copyIn(entries, *block);
      entries += Index{localSize(*block->range())} * columnsOf(vectors);
    }
    return;
  }
  const int size = localSize(*vectors.range());
  if (size == 0) return;
  Teuchos::ArrayRCP<double> values;
  Teuchos::Ordinal stride = 0;
  distributed<Thyra::SpmdMultiVectorBase<double>>(vectors).getNonconstLocalData(
      Teuchos::outArg(values), Teuchos::outArg(stride));
  for (int c = 0, columns = columnsOf(vectors); c < columns; ++c)
    copyFromLane(entries, columns, c, size, values.get() + c * stride);
}

void copyOut(const Thyra::MultiVectorBase<double>& vectors, double* entries) {
  if (const auto* product = dynamic_cast<const ProductVectors*>(&vectors)) {
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
      const auto block = product->getMultiVectorBlock(k);
      copyOut(*block, entries);
      entries += Index{localSize(*block->range())} * columnsOf(vectors);
    }
    return;
  }
  const int size = localSize(*vectors.range());
  if (size == 0) return;
  Teuchos::ArrayRCP<const double> values;
  Teuchos::Ordinal stride = 0;
  distributed<const Thyra::SpmdMultiVectorBase<double>>(vectors).getLocalData(
      Teuchos::outArg(values), Teuchos::outArg(stride));
  for (int c = 0, columns = columnsOf(vectors); c < columns; ++c)
    copyToLane(values.get() + c * stride, size, c, columns, entries);
}

std::vector<double> localEntries(const Thyra::VectorBase<double>& vector) {
  std::vector<double> entries(localSize(*vector.space()));
  copyOut(vector, entries.data());
  return entries;
}

}  // namespace TimeSchur::Details
