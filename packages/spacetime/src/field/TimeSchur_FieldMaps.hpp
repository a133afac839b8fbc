#pragma once

#include <memory>
#include <utility>

#include "field/TimeSchur_CoarseJacobian.hpp"
#include "field/TimeSchur_FieldTangents.hpp"
#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// The maps of level 0 or 1 of a large model.
class FieldMaps : public SweptMaps {
 public:
  /// With `isCoarse`, on level 1, their Jacobian is a CoarseJacobian.
  FieldMaps(const FieldModel& model, Integrator& integrator, const Window& window, int level,
            PointValues trajectory, bool isCoarse)
      : SweptMaps(integrator, window, level, std::move(trajectory)),
        model_(model),
        isCoarse_(isCoarse) {}

  bool isAssembled() const override { return false; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;

  /// Of the last evaluation with an exact tangent, while its Jacobian lives.
  std::shared_ptr<const FieldTangents> tangents() const { return tangents_.lock(); }

 private:
  MapValues withExactJacobian(const PointValues& x);
  MapValues withCoarseJacobian(const PointValues& x);
  MapValues recording(const PointValues& x, SweptStages* stages);

  const FieldModel& model_;
  bool isCoarse_;
  std::weak_ptr<const FieldTangents> tangents_;
  std::shared_ptr<const CoarseJacobian> coarse_;
  PointValues linearizedAt_;  // the coarse Jacobian
};

}  // namespace TimeSchur::Details
