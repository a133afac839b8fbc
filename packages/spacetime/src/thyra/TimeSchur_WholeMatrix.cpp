#include "thyra/TimeSchur_WholeMatrix.hpp"

#include <Tpetra_CrsMatrix.hpp>

#include "support/TimeSchur_TrilinosVersions.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Details {
namespace {

/// The place in a whole vector of each local column, if this rank's entries start at `offset`.
std::vector<int> numbersOfColumns(const Tpetra::CrsMatrix<double>& matrix, int offset,
                                  bool isAlone) {
  const Tpetra::Map<>&columns = *matrix.getColMap(), &domain = *matrix.getDomainMap();
  std::vector<int> numbers(localCount(columns));
  if (isAlone) {
    for (int k = 0; k < localCount(columns); ++k)
      numbers[k] = domain.getLocalElement(columns.getGlobalElement(k));
    return numbers;
  }
  Tpetra::Vector<double> own(matrix.getDomainMap()), ofColumns(matrix.getColMap());
  for (int i = 0; i < localCount(domain); ++i) own.replaceLocalValue(i, offset + i);
  ofColumns.doImport(own, Tpetra::Import<>(own.getMap(), ofColumns.getMap()), Tpetra::INSERT);
  const auto imported = ofColumns.getData();
  for (int k = 0; k < localCount(columns); ++k) numbers[k] = static_cast<int>(imported[k]);
  return numbers;
}

}  // namespace

SparseMatrix wholeCopyOf(const Tpetra::CrsMatrix<double>& matrix, const Communicator& comm) {
  const int size = localCount(*matrix.getRowMap());
  const auto offset = static_cast<int>(comm.offsetInSpace(size));
  const std::vector<int> numbers = numbersOfColumns(matrix, offset, comm.sizeInSpace() == 1);

  const auto local = matrix.getLocalMatrixHost();
  std::vector<Triplet> entries;
  entries.reserve(local.values.size());
  for (int i = 0; i < size; ++i) {
    for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k)
      entries.push_back({offset + i, numbers[local.graph.entries(k)], local.values(k)});
  }
  if (comm.sizeInSpace() > 1) {
    std::vector<double> flat;
    for (const Triplet& entry : entries)
      flat.insert(flat.end(), {1.0 * entry.row, 1.0 * entry.column, entry.value});
    flat = comm.joinInSpace(flat.data(), static_cast<int>(flat.size()));
    entries.clear();
    for (std::size_t k = 0; k < flat.size(); k += 3)
      entries.push_back({static_cast<int>(flat[k]), static_cast<int>(flat[k + 1]), flat[k + 2]});
  }
  return SparseMatrix::fromTriplets(static_cast<int>(matrix.getGlobalNumRows()), entries);
}

SparseMatrix wholeCopyOf(const Thyra::MultiVectorBase<double>& matrix) {
  const int size = localSize(*matrix.range());
  const auto pattern = std::make_shared<SparsePattern>();
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) pattern->indices.push_back(column);
    pattern->endRow();
  }
  SparseMatrix whole{pattern, std::vector<double>(pattern->entries())};
  copyOut(matrix, whole.values.data());
  return whole;
}

}  // namespace TimeSchur::Details
