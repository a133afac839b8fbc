#include "periodic/TimeSchur_Floquet.hpp"

#include "field/TimeSchur_ReducedMaps.hpp"
#include "floquet/TimeSchur_GradedProduct.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "periodic/TimeSchur_CyclicSchur.hpp"
#include "periodic/TimeSchur_SlowModes.hpp"
#include "support/TimeSchur_Vectors.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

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
  const int history = map.flow().stepLog().history();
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
  if (!hasSmallOnes || map.comm().sizeInSpace() > 1 || !map.flow().step().isExact() ||
      map.takesDifferences)
    return {plain.values};
  map.record();
  return shared(map, [&] { return Spectrum{byGradedProduct(map)}; });
}

/// Of the mode with z = lambda T: exp(-z) under error control, and on a given grid the stepper's
/// amplification over the period.
double multiplierOf(double z, const PeriodMap& map) {
  if (map.model().asked().errorControl) return std::exp(-z);
  const int history = map.flow().stepLog().history();
  DenseMatrix stiffness(1, 1);
  stiffness(0, 0) = z / map.shot().period();
  const DenseMatrix all = mapOfRuns(map.steps(), history, identityMatrix(1), stiffness);
  double sum = 0;
  for (int back = 0; back < history; ++back) sum += all(0, back);
  return sum;
}

/// A symmetric model's slowest modes are the largest of inv(K) B, which takes a solve where M takes
/// one for every step. Nothing if a Ritz value shows another mode that grows.
Spectrum ofSlowestModes(PeriodMap& map, int count) {
  constexpr double shift = 1e-4;
  const SpatialOperator inverse = SlowModes(map, 1).shiftedInverse(shift);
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
  for (Complex& value : spectrum.values) {
    if (std::abs(value.imag()) > 1e-8 * std::abs(value)) return {};
    value = multiplierOf(1 / value.real() - shift, map);
  }
  sortByModulus(spectrum.values);
  return {spectrum.values, 1e-12};
}

Spectrum ofMonodromy(PeriodMap& map, int count, Index unknowns) {
  const Values& weights = map.shot().weights;
  const auto apply = [&](const double* x, double* y) {
    Values v = weights;
    for (std::size_t i = 0; i < v.size(); ++i) v[i] *= x[i];
    v = map.monodromy(v, false);
    for (std::size_t i = 0; i < v.size(); ++i) y[i] = v[i] / weights[i];
  };
  Spectrum spectrum = leadingEigenvalues(map.model().ranksInSpace(), map.size(), apply,
                                         {count, 1, 1e-8, false}, nullptr);
  if (static_cast<int>(spectrum.values.size()) >= count || unknowns > largestDense) return spectrum;
  // Krylov's method cannot tell many equal moduli apart, and all columns now cost no more.
  Multipliers all = eigenvaluesOf(scaledMonodromy(map, weights));
  if (!all.empty()) all.resize(count + (all[count - 1].imag() > 0 ? 1 : 0));
  return {all, 1e-12};
}

}  // namespace

bool hasRealModes(PeriodMap& map) {
  SpatialModel* model = map.constantModel();
  if (model == nullptr || assemblesMonodromy(map)) return false;
  const auto isSymmetric = [&](const SpatialOperator& matrix, bool isDefinite) {
    Values x(map.size()), y = x, ofX = x, ofY = x, sums(4, 0.0);
    for (int i = 0; i < map.size(); ++i) {
      x[i] = scatteredValue(i, map.comm().rankInSpace());
      y[i] = scatteredValue(i + map.size(), map.comm().rankInSpace());
    }
    matrix(x.data(), ofX.data(), 1, false);
    matrix(y.data(), ofY.data(), 1, false);
    for (int i = 0; i < map.size(); ++i) {
      addScaled(1,
                {x[i] * ofY[i] - y[i] * ofX[i], std::abs(x[i] * ofY[i]), x[i] * ofX[i],
                 std::abs(x[i] * ofX[i])},
                sums.data());
    }
    map.comm().sumInSpace(sums.data(), 4);
    return std::abs(sums[0]) <= 1e-13 * sums[1] && (!isDefinite || sums[2] > 0.5 * sums[3]);
  };
  return map.onFirstRank([&] {
    const FieldPoint point{map.model().initialTime(), map.shot().x.data(), nullptr,
                           map.shot().period()};
    const bool isSo =
        isSymmetric(model->mass(point), true) && isSymmetric(model->stiffness(point), false);
    return Values{isSo ? 1.0 : 0.0};
  })[0] > 0;
}

Floquet floquetMultipliers(PeriodMap& map) {
  const PeriodicModel& model = map.model();
  const bool isSmall = assemblesMonodromy(map);
  if (!isSmall && !hasAnasazi())
    return {
        {}, 0, "The Floquet multipliers of a large model need Anasazi, which this build lacks."};
  const Index unknowns = map.comm().sumInSpace(map.size());
  // An orbit's own multiplier of 1 says nothing of its stability.
  const int count = std::clamp(model.periodic().multipliers, model.periodic().isAutonomous ? 2 : 1,
                               std::max(static_cast<int>(unknowns) / 4, 2));
  if (hasRealModes(map)) {
    const Spectrum slowest = shared(map, [&] {
      Spectrum own;
      survives([&] { own = ofSlowestModes(map, count); });
      return own;
    });
    if (!slowest.values.empty()) return {slowest.values, slowest.error};
  }

  const Spectrum spectrum = isSmall
                                ? allMultipliers(map)
                                : shared(map, [&] { return ofMonodromy(map, count, unknowns); });
  if (static_cast<int>(spectrum.values.size()) >= (isSmall ? 1 : count))
    return {spectrum.values, spectrum.error};
  return {spectrum.values, spectrum.error,
          "Not all of the leading Floquet multipliers were found, as too many have nearly the same "
          "modulus."};
}

}  // namespace TimeSchur::Details
