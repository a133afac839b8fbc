#include "operators/TimeSchur_TpetraBridge.hpp"

#include <Tpetra_Export.hpp>
#include <Tpetra_Vector.hpp>
#include <limits>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Trajectory.hpp"
#include "marching/TimeSchur_TrajectoryData.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {
namespace Details {
namespace {

constexpr auto unknownSize = std::numeric_limits<Tpetra::global_size_t>::max();

void checkLocalSize(const Communicator& comm, Index entries) {
  const Index most = -comm.min(-entries);
  if (most <= std::numeric_limits<Map::local_ordinal_type>::max()) return;
  throw InvalidInput(text("A rank would hold ", most, " entries of one vector, more than Tpetra's ",
                          "local indices can count. Use more ranks or fewer steps."));
}

}  // namespace

Teuchos::RCP<const Map> contiguousMap(const Communicator& comm, Index points, int width) {
  checkLocalSize(comm, points * width);
  return Teuchos::rcp(
      new Map(unknownSize, static_cast<std::size_t>(points * width), 0, comm.teuchos()));
}

PointValues toPointValues(const MultiVector& x, int width) {
  const int columns = static_cast<int>(x.getNumVectors());
  PointValues values(static_cast<Index>(x.getLocalLength()) / width, columns * width);
  for (int c = 0; c < columns; ++c) {
    const auto column = x.getVector(c);
    const auto view = column->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (Index k = 0; k < values.points(); ++k) {
      for (int i = 0; i < width; ++i) values.at(k)[c * width + i] = view(k * width + i, 0);
    }
  }
  return values;
}

void updateFromPointValues(double alpha, const PointValues& values, double beta, MultiVector& y) {
  const int columns = static_cast<int>(y.getNumVectors());
  for (int c = 0; c < columns; ++c) {
    const int width = values.width() / columns;
    const auto column = y.getVectorNonConst(c);
    const auto view = column->getLocalViewHost(Tpetra::Access::ReadWrite);
    for (Index k = 0; k < values.points(); ++k) {
      for (int i = 0; i < width; ++i) {
        double& entry = view(k * width + i, 0);
        entry = alpha * values.at(k)[c * width + i] + (beta == 0 ? 0 : beta * entry);
      }
    }
  }
}

}  // namespace Details

// Here, so that Tpetra's headers are compiled in one file less.
Teuchos::RCP<Tpetra::Vector<double>> Trajectory::vector() const {
  using Details::Map;
  if (data_->parts)
    throw InvalidInput(
        "A trajectory that is joined in space has no vector(); take that of its parts.");
  const Details::Communicator& comm = data_->discretization->comm;
  const Index ownPoints = Details::share(data_->points.size(), comm.rank(), comm.size()).size();
  auto result =
      Teuchos::rcp(new Tpetra::Vector<double>(contiguousMap(comm, ownPoints, stateSize())));

  Index storedPoints = 0;
  for (const Piece& piece : localPieces()) storedPoints += piece.numPoints;
  Details::checkLocalSize(comm, storedPoints * stateSize());
  const Details::PointValues values(storedPoints, stateSize());
  Teuchos::Array<Map::global_ordinal_type> indices;
  for (const Piece& piece : localPieces()) {
    std::copy_n(piece.states, piece.numPoints * stateSize(), values.data() + indices.size());
    const Index first = (piece.firstPoint - firstPoint()) * stateSize();
    for (Index i = 0; i < piece.numPoints * stateSize(); ++i) indices.push_back(first + i);
  }
  const auto storedMap = Teuchos::rcp(new Map(Details::unknownSize, indices(), 0, comm.teuchos()));
  Tpetra::Vector<double> stored(storedMap, false);
  updateFromPointValues(1, values, 0, stored);
  result->doExport(stored, Tpetra::Export<>(storedMap, result->getMap()), Tpetra::INSERT);
  return result;
}

}  // namespace TimeSchur
