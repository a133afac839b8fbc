#pragma once

#include <memory>

#include "TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

/// The maps of level 0 or 1 of a large model.
class FieldMaps : public SweptMaps {
 public:
  FieldMaps(const FieldPropagator& field, Integrator& integrator, const Window& window, int level,
            PointValues trajectory)
      : SweptMaps(integrator, field.scheme(), window, level, std::move(trajectory)),
        field_(field) {}

  MapValues evaluate(const PointValues& x, Tangent tangent) override;

  /// Of the last evaluation with a tangent, while its Jacobian lives.
  std::shared_ptr<const Tangents> tangents() const { return tangents_.lock(); }

 private:
  const FieldPropagator& field_;
  std::weak_ptr<const Tangents> tangents_;
};

}  // namespace TimeSchur::Details
