#include "field/TimeSchur_LargeFunctorModel.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <cmath>

#include "dense/TimeSchur_Diagnosis.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// Each unknown against itself and its neighbours, whose round-off it cannot be more accurate than.
class TermNorm : public ComponentNorm {
 public:
  TermNorm(const SpatialModel& model, double stepSize) : model_(model), stepSize_(stepSize) {}

  PointValues termSizes(const PointValues& x) const override {
    PointValues sizes = x.sameShape();
    for (Index first = 0; first < x.size(); first += model_.size())
      model_.findTermSizes(stepSize_, x.data() + first, sizes.data() + first, 1);
    return sizes;
  }

 private:
  const SpatialModel& model_;
  double stepSize_;
};

}  // namespace

LargeFunctorModel::LargeFunctorModel(const Communicator& comm,
                                     std::unique_ptr<FunctionModel> sparse,
                                     std::shared_ptr<const DenseModel> dense,
                                     std::shared_ptr<const Propagator> kernels,
                                     const Settings& settings)
    : FieldModel(*comm.teuchos(), Teuchos::MpiComm<int>(MPI_COMM_SELF), std::move(sparse),
                 FieldShape::onOneRank(kernels->info().size), settings),
      dense_(std::move(dense)),
      kernels_(std::move(kernels)),
      norm_(std::make_unique<TermNorm>(
          spatial(), settings.errorControl ? settings.longestStep : settings.grid.stepSize(0))) {
  traits_.names = kernels_->info().names;
}

std::string LargeFunctorModel::whatIsNotFinite(double t, double length, const double* state) const {
  return Details::whatIsNotFinite(*kernels_, t, length, state,
                                  [&](double time, const double* u, double* f) {
                                    spatial().force({time, u}, f);
                                  });
}

// If a single step fails, the dense kernels retry it: their Newton iteration is damped.
SweepWork LargeFunctorModel::advance(Method method, const Sweep& sweep) const {
  SweepWork work = FieldModel::advance(method, sweep);
  if (sweep.stops != nullptr && sweep.segments == 1 && sweep.stops[0].cause != StepFailure::None &&
      traits_.size <= largestDense)
    work[0] += dense_->advance(method, sweep)[0];
  return work;
}

// Gershgorin's discs, after the scaling that makes each pair of entries equal.
std::pair<double, double> LargeFunctorModel::rates(double t, const double* state) const {
  double modulus = 0, real = 0;
  messageOf([&] {
    const SparseMatrix& matrix = static_cast<FunctionModel&>(spatial()).stiffnessAt({t, state});
    const SparsePattern& pattern = *matrix.pattern;
    const auto at = [&](int i, int j) {
      const auto last = pattern.indices.begin() + pattern.offsets[i + 1];
      const auto found = std::lower_bound(pattern.indices.begin() + pattern.offsets[i], last, j);
      return found != last && *found == j ? matrix.values[found - pattern.indices.begin()] : 0.0;
    };
    for (int i = 0; i < pattern.rows(); ++i) {
      double radius = 0;
      for (int k = pattern.offsets[i]; k < pattern.offsets[i + 1]; ++k) {
        if (const int j = pattern.indices[k]; j != i)
          radius += std::sqrt(std::abs(matrix.values[k] * at(j, i)));
      }
      if (!isFinite(radius + at(i, i))) continue;
      modulus = std::max(modulus, radius + std::abs(at(i, i)));
      real = std::max(real, radius - at(i, i));
    }
  });
  return {modulus, real};
}

// Starts implicitly if the spectrum looks stiff. The explicit pair would take as long to detect
// that as the whole solve.
Method LargeFunctorModel::firstMethod(double t, const double* state, double span) const {
  const auto [modulus, real] = rates(t, state);
  const bool looksStiff = modulus * span > 1e3 && real < 0.1 * modulus;
  return switchesMethod() && !looksStiff ? Method::NonStiff : Method::Stepper;
}

double LargeFunctorModel::firstStep(double t, const double* state, double span) const {
  if (!spatial().traits().isExplicit) return FieldModel::firstStep(t, state, span);
  const auto [modulus, real] = rates(t, state);
  if (scheme(firstMethod(t, state, span)).isExplicit()) return 0.25 / modulus;
  return std::min(0.25 / real, 1e-3 * span);
}

bool LargeFunctorModel::isUnstableAtZero(double t, const double* state,
                                         const std::vector<int>& unknowns,
                                         const std::vector<double>& negligible) const {
  return traits_.size <= largestDense && pairs().isUnstableAtZero(t, state, unknowns, negligible);
}

}  // namespace TimeSchur::Details
