#pragma once

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <functional>
#include <limits>
#include <stdexcept>
#include <utility>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// With `size` entries on this rank. Collective.
inline Teuchos::RCP<const Tpetra::Map<>> mapOfArrays(
    Index size, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Tpetra::Map<>(std::numeric_limits<Tpetra::global_size_t>::max(),
                                        static_cast<std::size_t>(size), 0, comm));
}

/// A linear function on plain arrays of each rank's entries, as a Tpetra::Operator.
class ArrayOperator : public Tpetra::Operator<double> {
 public:
  using Apply = std::function<void(const double* x, double* y)>;
  using MultiVector = Tpetra::MultiVector<double>;

  /// `transposed` may be empty.
  ArrayOperator(Teuchos::RCP<const Tpetra::Map<>> map, Apply forward, Apply transposed = nullptr)
      : map_(std::move(map)), forward_(std::move(forward)), transposed_(std::move(transposed)) {}

  Teuchos::RCP<const Tpetra::Map<>> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Tpetra::Map<>> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return transposed_ != nullptr; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const Apply& function = mode == Teuchos::NO_TRANS ? forward_ : transposed_;
    if (!function) throw std::invalid_argument("This operator has no transpose.");
    MultiVector product(map_, x.getNumVectors());
    for (std::size_t c = 0; c < x.getNumVectors(); ++c) {
      // Belos applies the matrix to its zero guess, and that would cost a sweep.
      if (x.getVector(c)->norm1() == 0) continue;
      function(x.getData(c).get(), product.getDataNonConst(c).get());
    }
    if (beta == 0) y.putScalar(0);
    y.update(alpha, product, beta);
  }

 private:
  Teuchos::RCP<const Tpetra::Map<>> map_;
  Apply forward_, transposed_;
};

}  // namespace TimeSchur::Details
