#pragma once

#include <Amesos2.hpp>
#include <map>

#include "HeatedPlate.hpp"

namespace TimeSchur::Benchmarks {

/// The step function that XBraid and TimeSchur both get: backward Euler on the plate, factored once
/// for each step size by KLU2, which is also TimeSchur's own solver in space.
class PlateStep {
 public:
  PlateStep(const Case& task, const HeatedPlate& plate)
      : plate_(plate),
        fineStep_(task.finalTime / static_cast<double>(task.steps)),
        rightSide_(plate.load->getMap()) {}

  void operator()(double t0, double t1, Tpetra::Vector<double>& x) {
    rightSide_.update(1, x, (t1 - t0) * HeatedPlate::loadFactor(t1), *plate_.load, 0);
    factorsFor(t1 - t0).solve(&x, &rightSide_);
  }

 private:
  using Matrix = Tpetra::CrsMatrix<double>;
  using Columns = Tpetra::MultiVector<double>;
  using Factors = Amesos2::Solver<Matrix, Columns>;

  const Factors& factorsFor(double h) {
    Teuchos::RCP<Factors>& factors = factors_[std::lround(h / fineStep_)];
    if (!factors.is_null()) return *factors;
    const auto matrix = Teuchos::rcp(new Matrix(*plate_.stiffness, Teuchos::Copy));
    matrix->resumeFill();
    matrix->scale(h);
    const double one = 1;
    for (int row = 0; row < static_cast<int>(rightSide_.getLocalLength()); ++row) {
      const int column = matrix->getColMap()->getLocalElement(row);
      matrix->sumIntoLocalValues(row, 1, &one, &column);
    }
    matrix->fillComplete();
    factors = Amesos2::create<Matrix, Columns>("KLU2", matrix);
    factors->numericFactorization();
    return *factors;
  }

  const HeatedPlate& plate_;
  double fineStep_;
  Tpetra::Vector<double> rightSide_;
  std::map<long, Teuchos::RCP<Factors>> factors_;  // by the step's length in fine steps
};

}  // namespace TimeSchur::Benchmarks
