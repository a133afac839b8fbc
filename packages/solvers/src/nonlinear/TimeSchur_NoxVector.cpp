#include "nonlinear/TimeSchur_NoxVector.hpp"

#include <cmath>
#include <random>
#include <utility>

#include "vectors/TimeSchur_VectorKernels.hpp"

namespace TimeSchur::Details {
namespace {

using EntryOperation = Entrywise::Operation;

void applyEntrywise(EntryOperation operation, const double* a, const double* b,
                    const PointValues& result) {
  result.device().forEach(result.size(), Entrywise{result.data(), operation, a, b});
}

/// The sum of a b, or of |a| if b is null.
double sumOfProducts(const PointValues& a, const double* b) {
  return a.device().reduce(a.size(), InnerProduct{a.data(), b}).value;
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
  std::vector<double> drawn(values_.size());
  for (double& value : drawn) value = uniform(engine);
  values_.setFirst(values_.points(), drawn.data());
  return *this;
}

NOX::Abstract::Vector& NoxVector::abs(const Vector& y) {
  const PointValues source = valuesOf(y);
  detach();
  applyEntrywise(EntryOperation::Magnitude, source.data(), nullptr, values_);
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
  applyEntrywise(EntryOperation::Reciprocal, source.data(), nullptr, values_);
  return *this;
}

NOX::Abstract::Vector& NoxVector::scale(double gamma) { return update(gamma, *this, 0); }

NOX::Abstract::Vector& NoxVector::scale(const Vector& a) {
  const PointValues factors = valuesOf(a);
  const PointValues old = detach();
  applyEntrywise(EntryOperation::Product, old.data(), factors.data(), values_);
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
  if (type == MaxNorm)
    return comm_.max(
        values_.device().reduce(values_.size(), Details::MaxNorm{values_.data()}).value);
  if (type == OneNorm) return comm_.sum(sumOfProducts(values_, nullptr));
  return std::sqrt(innerProduct(*this));
}

double NoxVector::norm(const Vector& weights) const {
  NoxVector weighted(*this);
  weighted.scale(weights);
  return std::sqrt(innerProduct(weighted));
}

double NoxVector::innerProduct(const Vector& y) const {
  return comm_.sum(sumOfProducts(values_, valuesOf(y).data()));
}

NOX::size_type NoxVector::length() const {
  return static_cast<NOX::size_type>(comm_.sum(static_cast<double>(values_.size())));
}

}  // namespace TimeSchur::Details
