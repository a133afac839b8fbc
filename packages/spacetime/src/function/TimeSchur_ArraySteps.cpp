#include "function/TimeSchur_ArraySteps.hpp"

#include <Thyra_TpetraThyraWrappers.hpp>
#include <algorithm>
#include <stdexcept>

#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Details {
namespace {

using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

struct TpetraVectors {
  Teuchos::RCP<const Tpetra::Map<>> map;
  std::size_t size;

  Teuchos::RCP<Tpetra::Vector<double>> make(const double* entries) const {
    auto vector = Teuchos::rcp(new Tpetra::Vector<double>(map, false));
    std::copy_n(entries, size, vector->getDataNonConst().get());
    return vector;
  }
  void read(const Tpetra::Vector<double>& vector, double* entries) const {
    if (vector.getLocalLength() != size)
      throw std::length_error("the step function left a vector of another length");
    std::copy_n(vector.getData().get(), size, entries);
  }
};

struct ThyraVectors {
  Space space;

  Teuchos::RCP<Thyra::VectorBase<double>> make(const double* entries) const {
    auto vector = Thyra::createMember(space);
    copyIn(entries, *vector);
    return vector;
  }
  static void read(const Thyra::VectorBase<double>& vector, double* entries) {
    copyOut(vector, entries);
  }
};

// Each call gets new vectors: Tpetra's assignment and swap may leave old ones shared with the user.
template <class Vector, class Vectors>
ArraySteps adapt(const StepFunction<Vector>& function, const Space& space, const Vectors& vectors) {
  const auto adaptStep = [&](const auto& step) -> decltype(ArraySteps::step) {
    if (!step) return nullptr;
    return [step, vectors](double t0, double t1, double* x) {
      const auto vector = vectors.make(x);
      step(t0, t1, *vector);
      vectors.read(*vector, x);
    };
  };
  ArraySteps steps{space, adaptStep(function.step), nullptr, adaptStep(function.coarseStep)};
  if (!function.tangent) return steps;
  steps.tangent = [tangent = function.tangent, vectors](double t0, double t1, const double* x0,
                                                        double* v) {
    const auto vector = vectors.make(v);
    tangent(t0, t1, *vectors.make(x0), *vector);
    vectors.read(*vector, v);
  };
  return steps;
}

}  // namespace

ArraySteps onArrays(const StepFunction<Tpetra::Vector<double>>& function) {
  if (function.space.is_null()) return {};
  const Space space = Thyra::createVectorSpace<double>(function.space);
  return adapt(function, space,
               TpetraVectors{function.space, static_cast<std::size_t>(localSize(*space))});
}

ArraySteps onArrays(const StepFunction<Thyra::VectorBase<double>>& function) {
  return adapt(function, function.space, ThyraVectors{function.space});
}

}  // namespace TimeSchur::Details
