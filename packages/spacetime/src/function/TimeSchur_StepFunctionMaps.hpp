#pragma once

#include <optional>
#include <utility>

#include "function/TimeSchur_StepFunctionTangents.hpp"
#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// The maps of level 0 or 1 of a StepFunction.
class StepFunctionMaps : public SweptMaps {
 public:
  StepFunctionMaps(const StepFunctionModel& model, Integrator& integrator, const Window& window,
                   int level, PointValues trajectory)
      : SweptMaps(integrator, window, level, {}),
        model_(model),
        trajectory_(std::move(trajectory)) {}

  bool isAssembled() const override { return false; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;

 private:
  void advance(Sweep sweep) override;
  /// Whether the long steps are to be extrapolated. Collective.
  bool extrapolates(const PointValues& ends);

  const StepFunctionModel& model_;
  PointValues trajectory_;
  PointValues stepEnds_;  // where the sweep under way writes its level-0 points, if allocated
  std::optional<bool> isFirstOrder_;
};

}  // namespace TimeSchur::Details
