#include "nonlinear/TimeSchur_NoxVector.hpp"

#include <cmath>
#include <random>
#include <utility>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {
namespace {

enum class Entrywise { Magnitude, Reciprocal, Product };

void applyEntrywise(Entrywise operation, const double* a, const double* b,
                    const PointValues& result) {
  double* y = result.data();
  forEach(
      "TimeSchur::entrywise", result.size(), KOKKOS_LAMBDA(Index i) {
        y[i] = operation == Entrywise::Magnitude    ? magnitude(a[i])
               : operation == Entrywise::Reciprocal ? 1 / a[i]
                                                    : a[i] * b[i];
      });
}

/// The sum of a b, or of |a| if b is null.
double sumOfProducts(const double* a, const double* b, Index size) {
  double total = 0;
  Kokkos::parallel_reduce(
      "TimeSchur::dot", IndexRange(0, size),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += b != nullptr ? a[i] * b[i] : magnitude(a[i]); },
      total);
  return total;
}

double largestMagnitude(const double* a, Index size) {
  double largest = 0;
  Kokkos::parallel_reduce(
      "TimeSchur::maxNorm", IndexRange(0, size),
      KOKKOS_LAMBDA(Index i, double& most) {
        const double entry = isFinite(a[i]) ? magnitude(a[i]) : HUGE_VAL;
        if (entry > most) most = entry;
      },
      Kokkos::Max<double>(largest));
  return size > 0 ? largest : 0;
}

}  // namespace

NoxVector::NoxVector(Communicator comm, PointValues values)
    : comm_(std::move(comm)), values_(std::move(values)) {}

const PointValues& NoxVector::valuesOf(const NOX::Abstract::Vector& vector) {
  return dynamic_cast<const NoxVector&>(vector).values_;
}

PointValues NoxVector::detach() {
  if (!values_.isShared()) return values_;
  return std::exchange(values_, values_.sameShape());
}

NOX::Abstract::Vector& NoxVector::init(double gamma) {
  detach();
  values_.fill(gamma);
  return *this;
}

NOX::Abstract::Vector& NoxVector::random(bool useSeed, int seed) {
  detach();
  std::mt19937_64 engine(useSeed ? seed + comm_.rank() : std::random_device()());
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (Index i = 0; i < values_.size(); ++i) values_.data()[i] = uniform(engine);
  return *this;
}

NOX::Abstract::Vector& NoxVector::abs(const Vector& y) {
  const PointValues source = valuesOf(y);
  detach();
  applyEntrywise(Entrywise::Magnitude, source.data(), nullptr, values_);
  return *this;
}

// NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX's signature
NOX::Abstract::Vector& NoxVector::operator=(const Vector& y) {
  values_ = valuesOf(y);
  return *this;
}

NOX::Abstract::Vector& NoxVector::reciprocal(const Vector& y) {
  const PointValues source = valuesOf(y);
  detach();
  applyEntrywise(Entrywise::Reciprocal, source.data(), nullptr, values_);
  return *this;
}

NOX::Abstract::Vector& NoxVector::scale(double gamma) { return update(gamma, *this, 0); }

NOX::Abstract::Vector& NoxVector::scale(const Vector& a) {
  const PointValues factors = valuesOf(a);
  const PointValues old = detach();
  applyEntrywise(Entrywise::Product, old.data(), factors.data(), values_);
  return *this;
}

NOX::Abstract::Vector& NoxVector::update(double alpha, const Vector& a, double gamma) {
  const PointValues first = valuesOf(a);
  const PointValues old = detach();
  values_.assign(alpha, first, gamma, old);
  return *this;
}

NOX::Abstract::Vector& NoxVector::update(double alpha, const Vector& a, double beta,
                                         const Vector& b, double gamma) {
  const PointValues second = valuesOf(b);
  update(alpha, a, gamma);
  values_.assign(1, values_, beta, second);
  return *this;
}

Teuchos::RCP<NOX::Abstract::Vector> NoxVector::clone(NOX::CopyType /*type*/) const {
  return Teuchos::rcp(new NoxVector(*this));
}

double NoxVector::norm(NormType type) const {
  if (type == MaxNorm) return comm_.max(largestMagnitude(values_.data(), values_.size()));
  if (type == OneNorm) return comm_.sum(sumOfProducts(values_.data(), nullptr, values_.size()));
  return std::sqrt(innerProduct(*this));
}

double NoxVector::norm(const Vector& weights) const {
  NoxVector weighted(*this);
  weighted.scale(weights);
  return std::sqrt(innerProduct(weighted));
}

double NoxVector::innerProduct(const Vector& y) const {
  return comm_.sum(sumOfProducts(values_.data(), valuesOf(y).data(), values_.size()));
}

NOX::size_type NoxVector::length() const {
  return static_cast<NOX::size_type>(comm_.sum(static_cast<double>(values_.size())));
}

}  // namespace TimeSchur::Details
