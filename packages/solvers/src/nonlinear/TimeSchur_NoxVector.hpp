#pragma once

#include <NOX_Abstract_Vector.H>

#include <memory>

#include "schur/TimeSchur_Level.hpp"

namespace TimeSchur::Details {

/// A level's values as NOX sees them. NOX copies whole vectors several times an iteration, and a
/// pass over a trajectory costs as much as stepping it, so copies share their values until written.
class NoxVector : public NOX::Abstract::Vector {
 public:
  NoxVector(Communicator comm, PointValues values);
  NoxVector(const NoxVector&) = default;
  NoxVector& operator=(const NoxVector&) = default;
  ~NoxVector() override = default;

  static const PointValues& valuesOf(const NOX::Abstract::Vector& vector);
  const PointValues& values() const { return values_; }

  Vector& init(double gamma) override;
  Vector& random(bool useSeed, int seed) override;
  Vector& abs(const Vector& y) override;
  Vector& operator=(const Vector& y) override;  // NOLINT(misc-unconventional-assign-operator)
  Vector& reciprocal(const Vector& y) override;
  Vector& scale(double gamma) override;
  Vector& scale(const Vector& a) override;
  Vector& update(double alpha, const Vector& a, double gamma) override;
  Vector& update(double alpha, const Vector& a, double beta, const Vector& b,
                 double gamma) override;
  Teuchos::RCP<Vector> clone(NOX::CopyType type) const override;
  double norm(NormType type) const override;
  double norm(const Vector& weights) const override;
  double innerProduct(const Vector& y) const override;
  NOX::size_type length() const override;

 private:
  /// Makes the values this vector's alone. Returns the old ones.
  PointValues detach();

  Communicator comm_;
  PointValues values_;
};

}  // namespace TimeSchur::Details
