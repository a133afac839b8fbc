#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "TimeSchur_Event.hpp"
#include "grid/TimeSchur_Path.hpp"
#include "model/TimeSchur_Costs.hpp"
#include "model/TimeSchur_ErrorModel.hpp"
#include "model/TimeSchur_Forgetting.hpp"
#include "model/TimeSchur_Norm.hpp"
#include "model/TimeSchur_Window.hpp"
#include "model/TimeSchur_Work.hpp"

namespace TimeSchur::Details {

class ElementMaps;
class Integrator;

/// What the solvers know of a model in time, whatever it is made of. A model owns its stepping: it
/// is given times and states, and never a scheme.
///
/// Nothing here communicates in time, except what makes or uses maps. All is collective in space,
/// and passes on what the user's code throws. The state of a solve is in its Integrator.
class TimeModel {
 public:
  struct Traits {
    int size = 0;     ///< This rank's unknowns at one time.
    int history = 1;  ///< The time points that make up a state, the latest first.
    std::string stepper;
    bool isLinear = false;  ///< The maps are affine, so one Newton update solves a window.
    bool hasPicard = false;
    int vectorWidth = 1;  ///< Subdomains advanced by one instruction.

    std::vector<std::string> names = {};  ///< Of the unknowns, if the model knows them.

    int width() const { return history * size; }
  };

  virtual ~TimeModel() = default;

  virtual const Traits& traits() const = 0;
  virtual const Norm& norm() const = 0;
  virtual const Costs& costs() const = 0;
  /// Those of windows on a GPU, which the first call opens. Throws InvalidInput on every rank, with
  /// a clause that says why none can be used. Collective in time too.
  virtual const Costs& gpuCosts() const;

  /// Comes first in each solve, and may change the costs. Collective in time too; does not throw.
  virtual void beginSolve(double /*t*/, const std::vector<double>& /*state*/) const {}

  /// Why a solve cannot start from this finite state; empty if it can.
  virtual std::string checkInitialState(double t, const std::vector<double>& state) const = 0;

  /// Moves `state` onto the model's algebraic equations, if it can.
  virtual void makeConsistent(double /*t*/, std::vector<double>& /*state*/) const {}
  /// The same for the start of a step just after a switch or a reset, if that is far from them. The
  /// step's result is the same, but its Newton iteration might not get across the jump.
  virtual void followJump(double /*t*/, double* /*state*/) const {}
  /// Which slope is NaN or infinite at `state` or within `length` after it, and why; empty if the
  /// model finds none.
  virtual std::string whatIsNotFinite(double /*t*/, double /*length*/,
                                      const double* /*state*/) const {
    return {};
  }

  /// Those that the model lists itself, in the user's time.
  virtual std::vector<Event> ownEvents() const { return {}; }

  // Stepping

  /// Steps across the segments of `sweep`. Only maps that the model made ask it for tangents. A
  /// sweep on a GPU gives no work.
  virtual SweepWork advance(Method method, const Sweep& sweep) const = 0;
  /// Carries `state` from the start of `step` to the time `t` within it. It ends in NaN if that
  /// fails.
  virtual void interpolate(const StepSpan& step, double t, std::vector<double>& state) const = 0;

  // Maps and their tangents

  /// The maps of level 0 or 1. If `trajectory` is allocated, they write the level-0 points to it.
  virtual std::unique_ptr<ElementMaps> maps(Integrator& integrator, const Window& window, int level,
                                            PointValues trajectory) const = 0;
  /// A much cheaper model of the level-1 maps, to iterate on first; null if there is none.
  virtual std::unique_ptr<ElementMaps> coarseMaps(Integrator& /*integrator*/,
                                                  const Window& /*window*/) const;

  // Prediction

  /// Extends `path` towards `endTime` of `grid` by a rough solution, in about `budget` large steps.
  virtual void predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                       Path& path) const = 0;
  /// From the tangents of `method` along `path`; nothing if the model cannot measure it cheaply.
  virtual std::optional<Forgetting> forgetting(Integrator& /*integrator*/, Method /*method*/,
                                               const Path& /*path*/) const {
    return std::nullopt;
  }
  /// Whether `state` is an equilibrium but for round-off, as far as the model can tell.
  virtual bool isAtRest(double /*t*/, const double* /*state*/) const { return false; }

  /// What error control needs; null if the model cannot have it.
  virtual const ErrorModel* errorModel() const { return nullptr; }
};

}  // namespace TimeSchur::Details
