#include "field/TimeSchur_LargeFunctorModel.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <cmath>

#include "dense/TimeSchur_Diagnosis.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"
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

SweepWork LargeFunctorModel::advanceFrozen(const Scheme& scheme, const Sweep& sweep) const {
  const auto& function = static_cast<const FunctionModel&>(spatial());
  const Index size = traits_.size;
  SweepWork work(sweep.segments);
  std::vector<double> state(size);
  for (Index s = 0; s < sweep.segments; ++s) {
    Sweep one = sweep;
    one.segments = one.stride = 1;
    one.starts = state.data();
    one.ends = sweep.ends + s * size;
    one.trajectory = nullptr;
    for (Index step = 0; step < sweep.stride; ++step) {
      const Run own = sweep.run(s, step);
      const Clock<double> clock{own.origin, own.offset, own.stepSize};
      const double span[] = {clock.at(0),
                             step + 1 < sweep.stride ? clock.at(1) : sweep.spans[2 * s + 1]};
      one.spans = span;
      std::copy_n(step == 0 ? sweep.starts + s * size : one.ends, size, state.data());
      function.freeze(span[0] + own.inset * own.stepSize, state.data());
      work[s] += run(scheme, one)[0];
      function.freeze(0, nullptr);
      if (sweep.trajectory != nullptr)
        std::copy_n(one.ends, size, sweep.trajectory + sweep.slotOf(s, step) * size);
    }
  }
  return work;
}

void LargeFunctorModel::interpolate(const StepSpan& step, double t,
                                    std::vector<double>& state) const {
  if (conditions() == nullptr) return FieldModel::interpolate(step, t, state);
  interpolateByScheme(scheme(), step, t, state,
                      [&](const Scheme& used, const Sweep& sweep) { advanceFrozen(used, sweep); });
}

// If a single step fails, the dense kernels retry it: their Newton iteration is damped.
SweepWork LargeFunctorModel::advance(Method method, const Sweep& sweep) const {
  if (conditions() != nullptr && sweep.spans != nullptr)
    return advanceFrozen(scheme(method), sweep);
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
