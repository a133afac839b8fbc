#pragma once

#include <Thyra_VectorBase.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_Vector_fwd.hpp>
#include <functional>
#include <type_traits>

namespace TimeSchur {

/// A one-step integrator of your own, for a SpaceTimeSolver, which keeps a copy of this.
///
/// The functions are called at any times and out of order, by all ranks in space together. Their
/// results must depend on their arguments alone, and they must not keep the vectors.
///
/// A function fails by leaving a value that is not finite, or by throwing, on any rank. It must
/// first finish its own collective calls. The solver then tries a shorter window, and gives up only
/// if `step` fails in sequential stepping.
template <class Vector>
struct StepFunction {
  static_assert(std::is_same_v<Vector, Tpetra::Vector<double>> ||
                    std::is_same_v<Vector, Thyra::VectorBase<double>>,
                "A StepFunction is over Tpetra::Vector<double> or Thyra::VectorBase<double>.");
  using space_type = std::conditional_t<std::is_same_v<Vector, Tpetra::Vector<double>>,
                                        Tpetra::Map<>, Thyra::VectorSpaceBase<double>>;

  /// Of the states. It lives on SpaceTimeComm::space(), distributed alike in every group.
  Teuchos::RCP<const space_type> space = Teuchos::null;
  /// Replaces the state x at t0 by that at t1.
  std::function<void(double t0, double t1, Vector& x)> step = nullptr;
  /// Optional: v = J v, for the derivative J of `step` by x at x0. Finite differences if empty.
  std::function<void(double t0, double t1, const Vector& x0, Vector& v)> tangent = nullptr;
  /// Optional: a rough step that is stable across many of the grid's steps. It affects the cost and
  /// not the answer. If empty, `step` takes those long steps too.
  std::function<void(double t0, double t1, Vector& x)> coarseStep = nullptr;
};

}  // namespace TimeSchur
