#pragma once

#include <memory>
#include <utility>

#include "model/TimeSchur_ElementMaps.hpp"
#include "thyra/TimeSchur_ThyraTangents.hpp"

namespace TimeSchur::Details {

/// The maps of level 0 or 1 of a ModelEvaluator.
class ThyraMaps : public SweptMaps {
 public:
  ThyraMaps(const ThyraModel& model, Integrator& integrator, const Window& window, int level,
            PointValues trajectory)
      : SweptMaps(integrator, window, level, std::move(trajectory)), model_(model) {}

  bool isAssembled() const override { return false; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;
  /// Of the last evaluation with a tangent, while its Jacobian lives.
  std::shared_ptr<const ThyraTangents> tangents() const { return tangents_.lock(); }

 private:
  const ThyraModel& model_;
  std::weak_ptr<const ThyraTangents> tangents_;
};

}  // namespace TimeSchur::Details
