#pragma once

#include <functional>

#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// Decides whether windows go to a GPU. All is collective, and all ranks decide alike.
class DeviceChooser {
 public:
  /// Throws InvalidInput if the settings demand a GPU and this solve cannot use one.
  DeviceChooser(Integrator& integrator, const Settings& settings, bool storesPoints);

  /// Gives the integrator the costs of the device for the next windows. expectedTime() is that of
  /// the rest of the solve, in nanoseconds, with the integrator's costs at the time of the call.
  void choose(const std::function<double()>& expectedTime);
  void chooseHost() { integrator_.solveWindowsWith(integrator_.model().costs()); }

 private:
  Integrator& integrator_;
  DeviceChoice choice_;
  const Costs* gpu_ = nullptr;
};

}  // namespace TimeSchur::Details
