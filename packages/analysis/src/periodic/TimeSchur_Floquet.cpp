#include "periodic/TimeSchur_Floquet.hpp"

#include "field/TimeSchur_ReducedMaps.hpp"
#include "floquet/TimeSchur_GradedProduct.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "periodic/TimeSchur_CyclicSchur.hpp"
#include "periodic/TimeSchur_SlowModes.hpp"
#include "steps/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;
using Complex = std::complex<double>;

/// Runs `find` on the first rank in time, and gives all ranks what it has found.
Spectrum shared(PeriodMap& map, const std::function<Spectrum()>& find) {
  const Values all = map.onFirstRank([&] {
    const Spectrum own = find();
    Values packed{own.error};
    for (const Complex& value : own.values) packed.insert(packed.end(), {value.real(), value.imag()});
    return packed;
  });
  Spectrum spectrum{{}, all[0]};
  for (std::size_t k = 1; k < all.size(); k += 2) spectrum.values.emplace_back(all[k], all[k + 1]);
  return spectrum;
}

/// Error control sees the solution alone, which may be at rest while its perturbations are not. So
/// the longest step is halved until M v stays as it is, for some v. Returns its last change.
double resolveTangents(PeriodMap& map) {
  constexpr int mostHalvings = 8;
  PeriodicModel& model = map.model();
  const Values x = map.shot().x, weights = map.shot().weights;
  Values probe = weights;
  for (int i = 0; i < map.size(); ++i) probe[i] *= scatteredValue(i, map.comm().rankInSpace());
  const auto image = [&] { return map.onFirstRank([&] { return map.monodromy(probe, false); }); };
  Values coarse = image();
  double change = HUGE_VAL;
  for (int halving = 0; halving < mostHalvings; ++halving) {
    // Explicit steps suit a stiff solution at rest, but blow up its tangents.
    if (halving > 0 && change > 1 && map.flow().timeModel().errorModel()->switchesMethod())
      model.changes.isImplicit = true;
    model.changes.longestStep = map.shot().longestStep / 2;
    map.forget();
    if (const Result& result = map.evaluate(x).solve; !result.converged)
      throw std::runtime_error(result.message);
    const Values fine = image();
    addScaled(-1, fine, coarse.data());
    const double before = change;
    change = maxNorm(map.comm(), coarse, weights) /
             std::clamp(maxNorm(map.comm(), fine, weights), 1.0, 1e300);
    if (change <= std::min(1e3 * model.askedTolerance(), 1e-3) ||
        (change <= 1e-3 && change > before / 2))
      break;
    coarse = fine;
  }
  return change;
}

/// The tangents are made orthonormal after each step, so that the largest do not swamp the others.
Multipliers byGradedProduct(PeriodMap& map) {
  const int n = map.size(), size = map.model().traits().size();
  const int history = map.flow().itinerary().history();
  const Values& weights = map.shot().weights;
  // Calls visit(entry, row, column) for those of the unknowns at each point of the history.
  const auto forEachEntry = [&](double* tangents, const auto& visit) {
    for (int row = 0; row < history * n; ++row) {
      for (int column = 0; column < n; ++column)
        visit(tangents[(Index{row / n} * n + column) * size + row % n], row, column);
    }
  };
  GradedProduct product(n);
  DenseMatrix basis(history * n, n), last(n, n);
  Replay replay = map.flow().replayOf(map.shot().solve, false);
  replay.changeBasis = [&](Values& tangents) {
    forEachEntry(tangents.data(), [&](double entry, int row, int column) {
      basis(row, column) = entry / weights[row % n];
    });
    product.absorb(basis);
    tangents.assign(tangents.size(), 0.0);
    forEachEntry(tangents.data(), [&](double& entry, int row, int column) {
      entry = basis(row, column) * weights[row % n];
    });
  };
  Values start(Index{n} * size, 0.0);
  for (Index i = 0; i < n; ++i) start[i * size + i] = weights[i];
  replay.forward(start, n, ParameterMoves::none(), [&](const Observation& end) {
    for (Index k = 0; k < Index{n} * n; ++k)
      last[k / n][k % n] = end.tangents[k / n * size + k % n] / weights[k % n];
  });
  return product.eigenvalues(last);
}

Spectrum allMultipliers(PeriodMap& map) {
  const Spectrum plain = shared(map, [&] {
    const DenseMatrix monodromy = scaledMonodromy(map, map.shot().weights);
    return Spectrum{eigenvaluesOf(monodromy), 1e-14 * monodromy.normInf()};
  });
  const bool hasSmallOnes = plain.values.size() > 1 && std::abs(plain.values.back()) < 1e10 * plain.error;
  if (!hasSmallOnes || map.comm().sizeInSpace() > 1 || !map.flow().step().isExact())
    return {plain.values};
  map.record();
  return shared(map, [&] { return Spectrum{byGradedProduct(map)}; });
}

/// Of the mode with z = lambda T. Chosen steps stand for the exact flow, given ones for themselves.
Complex multiplierOf(Complex z, const PeriodMap& map) {
  if (map.model().asked().errorControl) return std::exp(-z);
  const int history = map.flow().itinerary().history();
  DenseMatrix stiffness(2, 2);
  stiffness(0, 0) = stiffness(1, 1) = z.real() / map.shot().period();
  stiffness(0, 1) = -(stiffness(1, 0) = z.imag() / map.shot().period());
  const DenseMatrix all = mapOfRuns(map.steps(), history, identityMatrix(2), stiffness);
  Complex sum = 0;
  for (int back = 0; back < history; ++back) sum += Complex(all(0, 2 * back), all(1, 2 * back));
  return z.imag() == 0 ? sum.real() : sum;
}

/// A constant model's slowest modes are the largest of inv(K) B, which takes a solve where M takes
/// one for every step. Nothing if another mode may decay still less.
Spectrum ofSlowestModes(PeriodMap& map, int count) {
  constexpr double shift = 1e-4;
  const SpatialOperator inverse = SlowModes(map).shiftedInverse(shift);
  Multipliers ritzValues;
  Spectrum spectrum = leadingEigenvalues(
      map.model().ranksInSpace(), map.size(),
      [&](const double* x, double* y) { inverse(x, y, 1, false); }, {count, 2, 1e-10, true},
      &ritzValues);
  if (static_cast<int>(spectrum.values.size()) < count) return {};
  const double largest = std::abs(spectrum.values.front());
  const double smallest = std::abs(spectrum.values.back());
  double slowest = HUGE_VAL;
  for (const Complex& value : spectrum.values) slowest = std::min(slowest, (1.0 / value).real());
  for (const Complex& other : ritzValues) {
    const bool isOther = std::abs(other) < 0.999 * smallest && std::abs(other) > 1e-10 * largest;
    if (isOther && (1.0 / other).real() < slowest) return {};
  }
  for (Complex& value : spectrum.values) value = multiplierOf(1.0 / value - shift, map);
  sortByModulus(spectrum.values);
  return {spectrum.values, 1e-12};
}

Spectrum ofMonodromy(PeriodMap& map, int count) {
  const Values& weights = map.shot().weights;
  const auto apply = [&](const double* x, double* y) {
    Values v = weights;
    for (std::size_t i = 0; i < v.size(); ++i) v[i] *= x[i];
    v = map.monodromy(v, false);
    for (std::size_t i = 0; i < v.size(); ++i) y[i] = v[i] / weights[i];
  };
  return leadingEigenvalues(map.model().ranksInSpace(), map.size(), apply, {count, 1, 1e-8, false},
                            nullptr);
}

}  // namespace

Floquet floquetMultipliers(PeriodMap& map) {
  PeriodicModel& model = map.model();
  const bool isSmall = assemblesMonodromy(map);
  if (!isSmall && !hasAnasazi())
    return {{}, 0, "The Floquet multipliers of a large model need Anasazi, which this build lacks."};
  double unknowns = map.size();
  map.comm().sumInSpace(&unknowns, 1);
  // An orbit's own multiplier of 1 says nothing of its stability.
  const int count =
      std::clamp(model.periodic().multipliers, model.periodic().isAutonomous ? 2 : 1,
                 std::max(static_cast<int>(unknowns) / 4, 2));
  if (!isSmall && map.constantModel() != nullptr) {
    const Spectrum slowest = shared(map, [&] {
      Spectrum own;
      survives([&] { own = ofSlowestModes(map, count); });
      return own;
    });
    if (!slowest.values.empty()) return {slowest.values, slowest.error};
  }

  const PeriodicModel::Changes changes = model.changes;
  const double change = model.asked().errorControl ? resolveTangents(map) : 0;
  const Spectrum spectrum =
      isSmall ? allMultipliers(map) : shared(map, [&] { return ofMonodromy(map, count); });
  model.changes = changes;
  Floquet floquet{spectrum.values, std::max(spectrum.error, change)};
  if (change > 1e-3) {
    floquet.warning =
        R"(The steps are too long for the Floquet multipliers; give a shorter "Maximum Time Step".)";
  } else if (spectrum.values.empty() || (!isSmall && static_cast<int>(spectrum.values.size()) < count)) {
    floquet.warning =
        "Not all of the leading Floquet multipliers were found, as too many have nearly the same "
        "modulus.";
  }
  return floquet;
}

}  // namespace TimeSchur::Details
