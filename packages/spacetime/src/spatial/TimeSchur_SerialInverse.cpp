#include "spatial/TimeSchur_SerialInverse.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <memory>
#include <numeric>

#include "spatial/TimeSchur_LocalEntries.hpp"
#include "spatial/TimeSchur_SpatialSolvers.hpp"
#include "support/TimeSchur_TrilinosVersions.hpp"

namespace TimeSchur::Details {
namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Ordinal = Tpetra::Map<>::global_ordinal_type;
using Factory = Thyra::LinearOpWithSolveFactoryBase<double>;

class SerialInverse {
 public:
  SerialInverse(Teuchos::RCP<const Factory> factory, Teuchos::RCP<const Matrix> matrix,
                Communicator comm)
      : factory_(std::move(factory)),
        matrix_(std::move(matrix)),
        comm_(std::move(comm)),
        size_(localCount(*matrix_->getRowMap())) {
    const double own = size_;
    sizes_ = comm_.joinInSpace(&own, 1);
    offset_ = static_cast<Index>(
        std::accumulate(sizes_.begin(), sizes_.begin() + comm_.rankInSpace(), 0.0));
    factor(false);
  }

  void solve(const double* x, double* y, int columns, bool transposed) {
    if (solvers_[transposed ? 1 : 0].is_null()) factor(true);
    const auto& solver = *solvers_[transposed ? 1 : 0];
    if (load_.is_null() || columns != columns_ || transposed != wasTransposed_) {
      load_ = Thyra::createMembers(solver.range(), columns);
      solution_ = Thyra::createMembers(solver.domain(), columns);
      columns_ = columns;
      wasTransposed_ = transposed;
    }
    const Index whole = solver.range()->dim();
    const bool isAlone = comm_.sizeInSpace() == 1;
    std::vector<double> joined = isAlone ? std::vector<double>() : wholeColumns(x, columns, whole);
    copyIn(isAlone ? x : joined.data(), *load_);
    solver.solve(Thyra::NOTRANS, *load_, solution_.ptr(), Teuchos::null);
    copyOut(*solution_, isAlone ? y : joined.data());
    for (Index c = 0; !isAlone && c < columns; ++c)
      std::copy_n(joined.data() + c * whole + offset_, size_, y + c * size_);
  }

 private:
  /// In one exchange, however many there are.
  std::vector<double> wholeColumns(const double* x, int columns, Index whole) const {
    const std::vector<double> byRank = comm_.joinInSpace(x, size_ * columns);
    std::vector<double> byColumn(byRank.size());
    Index offset = 0;
    for (const double entries : sizes_) {
      const auto size = static_cast<Index>(entries);
      for (Index c = 0; c < columns; ++c)
        std::copy_n(byRank.data() + offset * columns + c * size, size,
                    byColumn.data() + c * whole + offset);
      offset += size;
    }
    return byColumn;
  }

  void factor(bool transposed) {
    const auto& rows = *matrix_->getRowMap();
    const bool isPlain = comm_.sizeInSpace() == 1 && rows.isContiguous() &&
                         rows.getMinGlobalIndex() == 0 && matrix_->getColMap()->isSameAs(rows);
    const Teuchos::RCP<const Tpetra::Operator<double>> serial =
        isPlain && !transposed ? matrix_ : gathered(transposed);
    solvers_[transposed ? 1 : 0] =
        Thyra::linearOpWithSolve(*factory_, Thyra::createConstLinearOp(serial));
  }

  /// Row, column and value of every entry, with the unknowns numbered in the order of the ranks.
  std::vector<double> triplets() const {
    Tpetra::Vector<double> own(matrix_->getDomainMap());
    for (int i = 0; i < size_; ++i) own.replaceLocalValue(i, static_cast<double>(offset_ + i));
    Tpetra::Vector<double> ofColumns(matrix_->getColMap());
    ofColumns.doImport(own, Tpetra::Import<>(own.getMap(), ofColumns.getMap()), Tpetra::INSERT);
    const auto numbers = ofColumns.getData();
    const auto local = matrix_->getLocalMatrixHost();
    std::vector<double> entries;
    for (int i = 0; i < size_; ++i) {
      for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k) {
        entries.insert(entries.end(), {static_cast<double>(offset_ + i),
                                       numbers[local.graph.entries(k)], local.values(k)});
      }
    }
    return comm_.joinInSpace(entries.data(), static_cast<int>(entries.size()));
  }

  Teuchos::RCP<const Matrix> gathered(bool transposed) const {
    const std::vector<double> entries = triplets();
    const std::size_t whole = matrix_->getGlobalNumRows();
    const auto indexAt = [&](std::size_t k, bool isRow) {
      return static_cast<Ordinal>(entries[k + (isRow == transposed ? 1 : 0)]);
    };
    std::vector<std::vector<Ordinal>> columns(whole);
    std::vector<std::vector<double>> values(whole);
    Teuchos::Array<std::size_t> lengths(static_cast<Teuchos::Ordinal>(whole), 0);
    for (std::size_t k = 0; k < entries.size(); k += 3) {
      columns[indexAt(k, true)].push_back(indexAt(k, false));
      values[indexAt(k, true)].push_back(entries[k + 2]);
      ++lengths[indexAt(k, true)];
    }
    const auto map = Teuchos::rcp(
        new Tpetra::Map<>(whole, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
    const auto result = Teuchos::rcp(new Matrix(map, map, lengths().getConst()));
    for (std::size_t i = 0; i < whole; ++i)
      result->insertGlobalValues(static_cast<Ordinal>(i), columns[i], values[i]);
    result->fillComplete();
    return result;
  }

  Teuchos::RCP<const Factory> factory_;
  Teuchos::RCP<const Matrix> matrix_;
  Communicator comm_;
  int size_;
  std::vector<double> sizes_;  // of each rank
  Index offset_ = 0;
  Teuchos::RCP<const Thyra::LinearOpWithSolveBase<double>> solvers_[2];
  Teuchos::RCP<Thyra::MultiVectorBase<double>> load_, solution_;
  int columns_ = 0;
  bool wasTransposed_ = false;
};

}  // namespace

bool isSerialDirect(const Factory& factory,
                    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix) {
  if (factory.description().find("KLU2") == std::string::npos) return false;
  const Teuchos::RCP<const Matrix> sparse = crsMatrixOf(matrix);
  return !sparse.is_null() && sparse->getRowMap()->isSameAs(*sparse->getRangeMap());
}

SpatialOperator serialInverse(const Teuchos::RCP<const Factory>& factory,
                              const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix,
                              const Communicator& comm) {
  return [inverse = std::make_shared<SerialInverse>(factory, crsMatrixOf(matrix), comm)](
             const double* x, double* y, int columns, bool transposed) {
    inverse->solve(x, y, columns, transposed);
  };
}

}  // namespace TimeSchur::Details
