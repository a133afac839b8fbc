#include "periodic/TimeSchur_Floquet.hpp"

#include "field/TimeSchur_ReducedMaps.hpp"
#include "floquet/TimeSchur_GradedProduct.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "periodic/TimeSchur_CyclicSchur.hpp"
#include "periodic/TimeSchur_SlowModes.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;
using Complex = std::complex<double>;

/// Runs `find` on the first rank in time, and gives all ranks what it has found.
Spectrum shared(PeriodMap& map, const std::function<Spectrum()>& find) {
  const Values all = map.onFirstRank([&] {
    const Spectrum own = find();
    Values packed{own.error};
    for (const Complex& value : own.values)
      packed.insert(packed.end(), {value.real(), value.imag()});
    return packed;
  });
  Spectrum spectrum{{}, all[0]};
  for (std::size_t k = 1; k < all.size(); k += 2) spectrum.values.emplace_back(all[k], all[k + 1]);
  return spectrum;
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
  const bool hasSmallOnes =
      plain.values.size() > 1 && std::abs(plain.values.back()) < 1e10 * plain.error;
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
  const PeriodicModel& model = map.model();
  const bool isSmall = assemblesMonodromy(map);
  if (!isSmall && !hasAnasazi())
    return {
        {}, 0, "The Floquet multipliers of a large model need Anasazi, which this build lacks."};
  double unknowns = map.size();
  map.comm().sumInSpace(&unknowns, 1);
  // An orbit's own multiplier of 1 says nothing of its stability.
  const int count = std::clamp(model.periodic().multipliers, model.periodic().isAutonomous ? 2 : 1,
                               std::max(static_cast<int>(unknowns) / 4, 2));
  if (!isSmall && map.constantModel() != nullptr) {
    const Spectrum slowest = shared(map, [&] {
      Spectrum own;
      survives([&] { own = ofSlowestModes(map, count); });
      return own;
    });
    if (!slowest.values.empty()) return {slowest.values, slowest.error};
  }

  const Spectrum spectrum =
      isSmall ? allMultipliers(map) : shared(map, [&] { return ofMonodromy(map, count); });
  if (static_cast<int>(spectrum.values.size()) >= (isSmall ? 1 : count))
    return {spectrum.values, spectrum.error};
  return {spectrum.values, spectrum.error,
          "Not all of the leading Floquet multipliers were found, as too many have nearly the same "
          "modulus."};
}

}  // namespace TimeSchur::Details
