// The error of a pair of steps is the difference between the stepper's own sum of the integrand q
// and Lobatto's rule of order 8. Both follow the parabola through the pair's three states, whose
// own error is under control. Lobatto's rule has both ends, so no jump in q falls outside it.

#include "parametric/TimeSchur_QuadratureControl.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/TimeSchur_QuadratureError.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// The b of a Runge-Kutta `scheme`: b(j) is a step of 1 with a slope of 1 at stage j alone.
Values weightsOf(const Scheme& scheme) {
  const StepRule rule(scheme, 1, 1);
  Values weights(scheme.stages, 0.0);
  FieldArray work;
  for (int j = 0; j < scheme.stages; ++j) {
    const auto stage = [&](int i, double* /*start*/, double* increments) {
      for (int k = 0; rule.isCoupled() && k < scheme.stages; ++k) increments[k] = scheme.a[k][j];
      if (!rule.isCoupled())
        *increments = i != j ? 0 : rule.diagonal(j) != 0 ? rule.diagonal(j) : 1;
    };
    rule.advance(&weights[j], 1, 1, stage, work);
  }
  return weights;
}

/// At a fraction of a pair of steps, with the stepper's weight less Lobatto's.
struct Node {
  double fraction;
  double weight;
};

std::vector<Node> nodesOf(const Scheme& scheme) {
  const double offset = std::sqrt(3.0 / 28);
  std::vector<Node> nodes{{0, -1.0 / 20},
                          {0.5 - offset, -49.0 / 180},
                          {0.5, -16.0 / 45},
                          {0.5 + offset, -49.0 / 180},
                          {1, -1.0 / 20}};
  const Values weights = weightsOf(scheme);
  for (const double half : {0, 1}) {
    for (int j = 0; j < scheme.stages; ++j) {
      const Node own{(half + scheme.c[j]) / 2, weights[j] / 2};
      const auto same = std::find_if(nodes.begin(), nodes.end(), [&](const Node& node) {
        return node.fraction == own.fraction;
      });
      if (same != nodes.end()) {
        same->weight += own.weight;
      } else {
        nodes.push_back(own);
      }
    }
  }
  return nodes;
}

class QuadratureControl final : public FieldModel, public QuadratureError {
 public:
  QuadratureControl(const SpaceTimeComm& comm, std::unique_ptr<SpatialModel> spatial,
                    const FieldShape& shape, const Settings& settings, Integrand integrand)
      : FieldModel(*comm.all(), *comm.space(), std::move(spatial), shape, settings),
        integrand_(std::move(integrand)),
        nodes_(settings.errorControl ? nodesOf(scheme()) : std::vector<Node>()) {}

  double errorOf(const Pair& pair) const override {
    const double length = pair.to - pair.from, inset = Switches::inset(pair.from, pair.to);
    double sum = 0, lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (const Node& node : nodes_) {
      // q may jump at a switch.
      const double q = valueAt(pair, std::clamp(node.fraction, inset, 1 - inset));
      sum += node.weight * q;
      lowest = std::min(lowest, q), highest = std::max(highest, q);
    }
    const Communicator& comm = spatial().comm();
    if (!comm.allInSpace(isFinite(sum))) return largestDouble;
    const double error = length * std::abs(sum), allowed = toleranceOf(pair, lowest, highest);
    const double ratio = comm.maxInSpace(error / allowed);
    if (ratio < 1e-2) return ratio;  // The steps grow anyway, so dq/dx is not worth its cost.
    const double beyond = std::max(error - length * roundOffOf(pair), 0.0);
    return comm.maxInSpace(std::min(beyond / allowed, largestDouble));
  }

  std::string whatIsNotFinite(double t, double length, const double* state) const override {
    double q = 0;
    const std::string error = messageOf([&] {
      q = integrand_({t + length, state, nullptr, 1}, false).value;
    });
    if (!error.empty()) return "the integrand of the response fails: " + error;
    return isFinite(q) ? "" : text("the integrand of the response is ", q);
  }

 private:
  /// NaN if the model throws.
  double valueAt(const Pair& pair, double s) const {
    const double length = pair.to - pair.from;
    Values x(traits().size);
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = pair.middle[i] + (2 * s - 1) * ((s - 1) * (pair.start[i] - pair.middle[i]) +
                                             s * (pair.end[i] - pair.middle[i]));
    }
    double q = notANumber;
    messageOf([&] { q = integrand_({pair.from + s * length, x.data(), nullptr, 1}, false).value; });
    return q;
  }

  /// absolute + relative |q| duration. A subdomain does not know the integral so far. In its place,
  /// the duration is |q / q'|, for which q keeps its size, and at most the time that has passed. It
  /// is at least a thousandth of that, or no step of low order would pass a zero of q.
  double toleranceOf(const Pair& pair, double lowest, double highest) const {
    constexpr double leastShare = 1e-3;
    const ErrorTolerances& given = *settings().errorControl;
    const double first = settings().grid.time(0), size = std::max(highest, -lowest);
    const double passed = pair.to - first + leastShare * (settings().finalTime() - first);
    const double duration =
        std::clamp((pair.to - pair.from) * size / (highest - lowest + smallestNormal),
                   leastShare * passed, passed);
    // A jump in q cannot be placed more exactly than by the shortest steps.
    const double resolution = 4 * StepController::shortestStep(pair.to);
    return (given.lowersAbsolute ? 1e-280 : given.absolute + smallestNormal) +
           (given.relative * duration + resolution) * size;
  }

  /// The round-off that q inherits from the state: 16 eps sum |dq/dx(i) x(i)|.
  double roundOffOf(const Pair& pair) const {
    double terms = 0;
    messageOf([&] {
      const Slopes q = integrand_({(pair.from + pair.to) / 2, pair.middle, nullptr, 1}, true);
      for (std::size_t i = 0; i < q.byState.size(); ++i)
        terms += std::abs(q.byState[i] * pair.middle[i]);
    });
    spatial().comm().sumInSpace(&terms, 1);
    return isFinite(terms) ? 16 * machineEpsilon * terms : 0;
  }

  Integrand integrand_;
  std::vector<Node> nodes_;
};

}  // namespace

std::shared_ptr<FieldModel> controlQuadrature(const SpaceTimeComm& comm,
                                              std::unique_ptr<SpatialModel> spatial,
                                              const FieldShape& shape, const Settings& settings,
                                              Integrand integrand) {
  return std::make_shared<QuadratureControl>(comm, std::move(spatial), shape, settings,
                                             std::move(integrand));
}

}  // namespace TimeSchur::Details
