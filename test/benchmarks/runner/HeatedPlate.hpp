#pragma once

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

#include "Contender.hpp"

namespace TimeSchur::Benchmarks {

/// u' + K u = s(t) b on the unit square, by five-point differences, with u = 0 on the edge. One
/// corner is heated periodically, so the solution never settles. Each rank holds all of it.
struct HeatedPlate {
  /// The state has one entry for each interior point of a square grid.
  explicit HeatedPlate(const Case& task) {
    using Global = Tpetra::Map<>::global_ordinal_type;
    const Global side = std::lround(std::sqrt(task.initialState.size()));
    const auto map = Teuchos::rcp(
        new Tpetra::Map<>(side * side, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
    const auto scale = static_cast<double>((side + 1) * (side + 1));
    stiffness = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
    load = Teuchos::rcp(new Tpetra::Vector<double>(map));
    for (Global row = 0; row < side * side; ++row) {
      const auto add = [&](Global column, double value) {
        stiffness->insertGlobalValues(row, 1, &value, &column);
      };
      const Global x = row % side;
      const Global y = row / side;
      add(row, 4 * scale);
      if (x > 0) add(row - 1, -scale);
      if (x + 1 < side) add(row + 1, -scale);
      if (y > 0) add(row - side, -scale);
      if (y + 1 < side) add(row + side, -scale);
      if (2 * x < side && 2 * y < side) load->replaceGlobalValue(row, 1);
    }
    stiffness->fillComplete();
  }

  static double loadFactor(double t) { return 1 + std::sin(20 * t); }

  Teuchos::RCP<Tpetra::CrsMatrix<double>> stiffness;
  Teuchos::RCP<Tpetra::Vector<double>> load;
};

}  // namespace TimeSchur::Benchmarks
