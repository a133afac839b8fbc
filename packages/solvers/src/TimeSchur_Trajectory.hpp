#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Vector_fwd.hpp>
#include <memory>
#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur {
namespace Details {
class Delivery;
struct TrajectoryData;
}  // namespace Details

/// The solution at the consecutive time points firstPoint() to lastPoint(), spread over the
/// solver's ranks. Copies share the values and the model. They may outlive the solver, but not
/// Kokkos, MPI, or anything that the model points to.
class Trajectory {
 public:
  /// Consecutive points on one rank: component i of point firstPoint + k is
  /// states[k * stateSize() + i]. The host can read them while a copy of the trajectory lives.
  struct Piece {
    Index firstPoint = 0;
    Index numPoints = 0;
    const double* states = nullptr;
  };

  /// Unknowns at each time point.
  int stateSize() const;
  /// Points count from 0 at the initial time; both of these are included.
  Index firstPoint() const;
  Index lastPoint() const;
  /// Not collective. Like state(), it throws InvalidInput for a point outside the trajectory.
  double time(Index point) const;

  /// This rank's points, in time order: at most one piece for each time window. Within a window
  /// the ranks' pieces follow each other in rank order.
  std::vector<Piece> localPieces() const;

  /// The state at one point, on every rank. Collective.
  std::vector<double> state(Index point) const;

  /// The state at any time after the point before firstPoint(), up to lastPoint(), on every rank.
  /// Between points it is one shorter step of the integrator, which keeps the order and the
  /// constraints; for DG it is the element's polynomial, and for an explicit pair under error
  /// control a polynomial of its order. Collective; throws InvalidInput for another time, and
  /// std::runtime_error if that step fails.
  std::vector<double> stateAt(double t) const;

  /// For a model that is distributed in space, whose trajectories hold each rank's own entries: the
  /// same with whole states, in the order of the ranks. The first rank in space gets the pieces.
  /// Collective.
  Trajectory joinedInSpace() const;

  /// A copy of all points in time order on a contiguous Map, stateSize() entries a point. With
  /// ranks in space it is on the communicator in time, and has this rank's entries; a joined
  /// trajectory throws InvalidInput. Collective.
  Teuchos::RCP<Tpetra::Vector<double>> vector() const;

 private:
  friend class Details::Delivery;
  friend class Solver;

  explicit Trajectory(std::shared_ptr<const Details::TrajectoryData> data);

  std::shared_ptr<const Details::TrajectoryData> data_;
};

}  // namespace TimeSchur
