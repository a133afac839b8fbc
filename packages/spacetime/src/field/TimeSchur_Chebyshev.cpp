#include "field/TimeSchur_Chebyshev.hpp"

#include <algorithm>
#include <cmath>

#include "stepping/TimeSchur_FieldNewton.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

// The cosine transform takes the square of this many operations.
constexpr double longestSeries = 1 << 13;

/// The map of `runs` for the eigenvalue i omega, with each complex entry as a block of 2 x 2.
DenseMatrix mapAtFrequency(const std::vector<EqualSteps>& runs, int history, double omega) {
  DenseMatrix rotation(2, 2);
  rotation(1, 0) = omega;
  rotation(0, 1) = -omega;
  return mapOfRuns(runs, history, identityMatrix(2), rotation);
}

}  // namespace

ChebyshevPropagator::ChebyshevPropagator(const FieldTangents& tangents)
    : model_(tangents.model().spatial()),
      history_(tangents.model().traits().history),
      stiffness_(model_.stiffness(tangents.anywhere())),
      inverseMass_(model_.inverse(tangents.anywhere(), 1, 0)) {}

void ChebyshevPropagator::multiply(const double* x, double* y) const {
  stiffness_(x, y, 1, false);
  if (!model_.traits().isExplicit) inverseMass_.apply(y, y, 1, false);
}

// P(k + 1) = 2 A P(k) / rho + P(k - 1)
template <class Visit>
void ChebyshevPropagator::recur(const double* x, Index terms, const Visit& visit) const {
  const int n = model_.size();
  Values latest(x, x + n), before(n, 0.0), product(n);
  for (Index k = 0; visit(k, latest.data()), k + 1 < terms; ++k) {
    multiply(latest.data(), product.data());
    const double factor = (k == 0 ? 1 : 2) / radius_;
    for (int i = 0; i < n; ++i) before[i] += factor * product[i];
    latest.swap(before);
  }
}

Values ChebyshevPropagator::roughVector() const {
  Values x(model_.size());
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = std::sin(std::pow(static_cast<double>(i) + 0.37 * model_.comm().rankInSpace() + 1, 2));
  return x;
}

// The power method, over pairs of products since one turns displacements into velocities. It falls
// short where eigenvalues crowd, and the margin also takes in those that damping moves off the
// ends.
void ChebyshevPropagator::findRadius() {
  constexpr int products = 64, measured = 16;
  constexpr double margin = 1.05;
  Values x = roughVector(), y = x;
  double logarithm = 0;
  for (int k = 0; k < products; ++k) {
    multiply(x.data(), y.data());
    const double size = laneNorms(model_.comm(), y.data(), model_.size(), 1)[0];
    for (int i = 0; i < model_.size(); ++i) x[i] = y[i] / size;
    if (k >= products - measured) logarithm += std::log(size) / measured;
  }
  radius_ = margin * std::exp(logarithm);
}

// Off the interval the polynomials grow exponentially, and the series loses as many digits.
bool ChebyshevPropagator::staysBounded(Index terms) const {
  constexpr double mostGrowth = 1e3;
  double early = 0, late = 0;
  recur(roughVector().data(), terms, [&](Index k, const double* term) {
    double& size = k < 4 ? early : late;
    size = std::max(size, laneNorms(model_.comm(), term, model_.size(), 1)[0]);
  });
  return late <= mostGrowth * early && std::isfinite(early);
}

// The real part of the map is even in omega and the imaginary part odd, so half of the nodes do.
ChebyshevPropagator::Series ChebyshevPropagator::expand(const std::vector<EqualSteps>& runs,
                                                        double mostTerms) const {
  double phase = 0;
  for (const EqualSteps& run : runs)
    phase += radius_ * run.rule.stepSize() * static_cast<double>(run.count);
  // The coefficients are about Bessel's J(k, phase), which is round-off from here on.
  const double expected = phase + 12 * std::cbrt(phase) + 16;
  if (!(phase < mostTerms && expected < longestSeries)) return {};
  const auto nodes = static_cast<Index>(0.55 * expected) + 1;
  const double pi = std::acos(-1.0), share = 1 / static_cast<double>(nodes);
  Values cosines(8 * nodes);
  for (Index k = 0; k < 8 * nodes; ++k)
    cosines[k] = std::cos(pi / 4 * share * static_cast<double>(k));

  Series series(2 * nodes, DenseMatrix(history_, history_));
  for (Index j = 0; j < nodes; ++j) {
    const DenseMatrix map = mapAtFrequency(runs, history_, radius_ * cosines[2 * j + 1]);
    for (int entry = 0; entry < history_ * history_; ++entry) {
      const int p = entry % history_, q = entry / history_;
      // The coefficient of T(k), over i^k.
      const double parts[] = {map(2 * p, 2 * q), map(2 * p + 1, 2 * q), -map(2 * p, 2 * q),
                              -map(2 * p + 1, 2 * q)};
      for (Index k = 0, angle = 0; k < 2 * nodes; ++k) {
        series[k](p, q) += (k == 0 ? share : 2 * share) * parts[k % 4] * cosines[angle];
        angle += 2 * j + 1;
        if (angle >= 8 * nodes) angle -= 8 * nodes;
      }
    }
  }
  const double roundOff = 8 * machineEpsilon * std::sqrt(expected);
  while (series.size() > 1 && series.back().normInf() <= roundOff) series.pop_back();
  return static_cast<Index>(series.size()) + 2 < 2 * nodes ? series : Series();
}

std::optional<ChebyshevPropagator> ChebyshevPropagator::fit(const FieldTangents& tangents,
                                                            double budget) {
  std::optional<ChebyshevPropagator> fitted;
  const Index subdomains = tangents.subdomains().segments;
  const auto build = [&] {
    ChebyshevPropagator own(tangents);
    own.findRadius();
    // A term costs a product and a solve with M, and half a product for the recurrence and the sum.
    const double term = 1.5 * tangents.model().costs().space().product + own.inverseMass_.solveCost;
    double terms = budget / (term * own.history_);
    std::size_t longest = 0;
    for (Index s = 0; s < subdomains; ++s) {
      own.series_.push_back(s > 0 && tangents.areAlike(s, s - 1)
                                ? own.series_.back()
                                : std::make_shared<Series>(own.expand(tangents.runsOf(s), terms)));
      const std::size_t length = own.series_.back()->size();
      if (length == 0 || (terms -= static_cast<double>(length)) < 0) return;
      longest = std::max(longest, length);
    }
    if (own.staysBounded(static_cast<Index>(longest))) fitted.emplace(std::move(own));
  };
  // A singular mass throws.
  tangents.ledger().addShared({tangents.model().spatial().measure(0, [&] { messageOf(build); })});
  return fitted;
}

Work ChebyshevPropagator::cross(Index subdomain, double* state) const {
  const Series& series = *series_[subdomain];
  const int n = model_.size();
  const auto terms = static_cast<Index>(series.size());
  Values sum(Index{history_} * n, 0.0);
  const auto addUp = [&] {
    for (int q = 0; q < history_; ++q) {
      recur(state + Index{q} * n, terms, [&](Index k, const double* term) {
        for (int p = 0; p < history_; ++p) {
          const double weight = series[k](p, q);
          double* own = sum.data() + Index{p} * n;
          for (int i = 0; i < n; ++i) own[i] += weight * term[i];
        }
      });
    }
  };
  const Work work = model_.measure(terms, [&] {
    if (!messageOf(addUp).empty()) sum.assign(sum.size(), notANumber);
  });
  std::copy(sum.begin(), sum.end(), state);
  return work;
}

}  // namespace TimeSchur::Details
