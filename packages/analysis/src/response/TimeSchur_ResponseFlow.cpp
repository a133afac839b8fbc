#include "response/TimeSchur_ResponseFlow.hpp"

#include <algorithm>
#include <numeric>

#include "marching/TimeSchur_Warning.hpp"
#include "stepping/TimeSchur_FieldNewton.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// A derivative that is not finite is no answer.
void requireFinite(ResponseResult& result, const Communicator& comm) {
  const auto finite = [](const Values& x) {
    return allFinite(x.data(), static_cast<int>(x.size()));
  };
  const bool isSound =
      isFinite(result.value) && finite(result.gradient) && finite(result.initialStateGradient);
  if (!comm.all(isSound) && result.solve.converged) {
    result.solve.converged = false;
    result.solve.failure = Failure::NoSolution;
    result.solve.message =
        "The response or its gradient is not finite. An expression may have no derivative on the "
        "solution, an event may only graze its crossing, or the problem may be chaotic.";
  }
  if (!result.solve.converged) result = {result.solve};
}

}  // namespace

void defineSensitivityMethod(ListBuilder sensitivity) {
  sensitivity.choice("Method", {"Automatic", "Adjoint", "Forward"},
                     "Forward costs more with each parameter. Automatic is Adjoint, unless the "
                     "model cannot transpose its matrices.");
}

ResponseFlow::ResponseFlow(std::shared_ptr<ParametricModel> model, std::string method)
    : flow_(std::move(model)),
      traits_(flow_.model().traits()),
      method_(std::move(method)),
      order_(traits_.times.size()) {
  if (!allFinite(traits_.times.data(), static_cast<int>(order_.size())))
    throw InvalidInput("The listed times of the response must be finite.");
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(),
                   [&](Index a, Index b) { return traits_.times[a] < traits_.times[b]; });
}

Flow::Request ResponseFlow::request(const Values& p, const Values& initialState) {
  recorded_.reset();
  return timed(p, initialState);
}

Flow::Request ResponseFlow::timed(const Values& p, const Values& initialState) const {
  Flow::Request own{p, initialState, {}};
  for (const Index k : order_) own.times.push_back(traits_.times[k]);
  return own;
}

Slopes ResponseFlow::termAt(const Observation& seen, const Values& p, bool withDerivatives) {
  const bool isEnd = seen.number < 0;
  Slopes slopes =
      flow_.model().term(isEnd ? Term::Final : Term::AtTime, isEnd ? 0 : order_[seen.number],
                         seen.t, seen.state, p, withDerivatives);
  if (isEnd && !finalWeights.empty()) {
    slopes.byState.resize(traits_.unknowns, 0.0);
    addScaled(1, finalWeights, slopes.byState.data());
  }
  if (isEnd && traits_.hasIntegral) slopes.value += seen.state[traits_.unknowns];
  return slopes;
}

double ResponseFlow::finalRate(const Observation& seen, const Values& p) {
  const double dt = 1e-5 * (seen.t - flow_.initialTime());
  const auto before = [&](int k) {
    return flow_.model().term(Term::Final, 0, seen.t - k * dt, seen.state, p, false).value;
  };
  return dt > 0 ? (3 * (before(0) - before(1)) - (before(1) - before(2))) / (2 * dt) : 0;
}

Observer ResponseFlow::summing(const Values& p, Values& sums) {
  return [this, &p, &sums](const Observation& seen) {
    const auto columns = static_cast<Index>(sums.size()) - 1;
    const Slopes slopes = termAt(seen, p, columns > 0);
    sums[0] += slopes.value;
    if (columns == 0) return;
    const bool isEnd = seen.number < 0;
    const bool moves = isEnd && std::count(seen.shifts, seen.shifts + columns, 0.0) < columns;
    const double rate = moves ? finalRate(seen, p) : 0;
    Values own(columns);
    for (Index c = 0; c < columns; ++c) {
      own[c] = std::inner_product(slopes.byState.begin(), slopes.byState.end(),
                                  seen.tangents + c * traits_.size(), 0.0);
    }
    flow_.comm().sumInSpace(own.data(), static_cast<int>(columns));
    for (Index c = 0; isEnd && c < columns; ++c) {
      own[c] += rate * seen.shifts[c] +
                (traits_.hasIntegral ? seen.tangents[c * traits_.size() + traits_.unknowns] : 0);
    }
    addScaled(1, own, sums.data() + 1);
    addScaled(1, slopes.byParameter, sums.data() + sums.size() - p.size());
  };
}

ResponseResult ResponseFlow::value(const Values& p, const Values& initialState) {
  flow_.dropRefinement();
  Values sums(1, 0.0);
  ResponseResult result{
      flow_.observe(request(p, initialState), Condensation::None, {}, summing(p, sums))};
  flow_.comm().sumInTime(sums.data(), 1);
  result.value = sums[0];
  requireFinite(result, flow_.comm());
  return result;
}

void ResponseFlow::sumByAdjoint(Replay& replay, const Values& p, Values& sums) {
  Values value(1, 0.0);
  replay.forward({}, 0, {}, summing(p, value));
  const auto source = [&](const Observation& seen, double* adjoint, double* gradient) {
    const Slopes slopes = termAt(seen, p, true);
    addScaled(1, slopes.byState, adjoint);
    addScaled(1, slopes.byParameter, gradient);
    if (seen.number >= 0) return 0.0;
    return flow_.schedule.events ? finalRate(seen, p) : 0;
  };
  const Values adjoint = replay.backward(source, 1, false, sums.data() + 1 + traits_.unknowns);
  sums[0] = value[0];
  std::copy_n(adjoint.begin(), traits_.unknowns, sums.begin() + 1);
}

ResponseResult ResponseFlow::gradientOfOneSolve(const Values& p, const Values& initialState,
                                                const std::vector<Triplet>& startSlopes) {
  const Flow::Request own = request(p, initialState);
  std::vector<int> initial(traits_.unknowns);
  std::iota(initial.begin(), initial.end(), 0);
  Values sums(1 + initial.size() + p.size(), 0.0);
  ResponseResult result;
  bool isForward = method_ == "Forward";
  if (traits_.isSmall) {
    result.solve = flow_.observe(own, isForward ? Condensation::Forward : Condensation::Adjoint,
                                 initial, summing(p, sums));
  } else {
    result.solve = flow_.record(own);
    const std::string obstacle = flow_.comm().firstMessage(flow_.model().whyNoAdjoint());
    if (method_ == "Adjoint" && !obstacle.empty())
      throw InvalidInput("\"Sensitivity/Method\" is \"Adjoint\", but " + obstacle +
                         ". Take \"Forward\".");
    isForward = isForward || !obstacle.empty();
    if (isForward) {
      // A column for each unknown would cost as many solves.
      initial.clear();
      for (const Triplet& slope : startSlopes) initial.push_back(slope.row);
      std::sort(initial.begin(), initial.end());
      initial.erase(std::unique(initial.begin(), initial.end()), initial.end());
      sums.resize(1 + initial.size() + p.size());
      flow_.observeRecord(result.solve, Condensation::Forward, initial, summing(p, sums));
    } else {
      flow_.replay(result.solve, [&](Replay& replay) { sumByAdjoint(replay, p, sums); });
    }
    recorded_.emplace(own, result.solve);
  }
  flow_.comm().sumInTime(sums.data(), static_cast<int>(sums.size()));
  result.value = sums[0];
  result.gradient.assign(sums.end() - static_cast<Index>(p.size()), sums.end());
  for (const Triplet& slope : startSlopes) {
    const auto column =
        std::lower_bound(initial.begin(), initial.end(), slope.row) - initial.begin();
    result.gradient[slope.column] += slope.value * sums[1 + column];
  }
  if (traits_.isSmall || !isForward)
    result.initialStateGradient.assign(sums.begin() + 1, sums.begin() + 1 + traits_.unknowns);
  requireFinite(result, flow_.comm());
  return result;
}

ResponseResult ResponseFlow::gradient(const Values& p, const Values& initialState,
                                      const std::vector<Triplet>& startSlopes) {
  flow_.dropRefinement();
  ResponseResult result = gradientOfOneSolve(p, initialState, startSlopes);
  while (flow_.refinesSteps(timed(p, initialState), result.solve, result.gradient))
    result = gradientOfOneSolve(p, initialState, startSlopes);
  if (!result.solve.converged) result = {result.solve};
  const Values shift = flow_.separatingShift();
  if (!result.solve.converged || shift.empty()) return result;
  result.gradient.assign(p.size(), 0.0);
  for (const double side : {-1, 1}) {
    Values moved = p;
    addScaled(side, shift, moved.data());
    const ResponseResult beside = gradientOfOneSolve(moved, initialState, startSlopes);
    if (!beside.solve.converged) return {beside.solve};
    addScaled(0.5, beside.gradient, result.gradient.data());
  }
  if (!flow_.separatingShift().empty()) {
    addWarning(
        result.solve,
        "Some switches that move lie too close to others, and the gradient may leave them out.");
  }
  return result;
}

void ResponseFlow::addCurvature(Term term, Index k, const Observation& seen, const Values& p,
                                const Values& direction, double weight, double* adjoint,
                                double* gradient) {
  const auto relative = [&](const double* move, const double* of, std::size_t size) {
    const auto normOf = [&](const double* x) {
      return laneNorms(flow_.comm(), x, static_cast<Index>(size), 1)[0];
    };
    const double reference = normOf(of);
    return normOf(move) / (reference > 0 ? reference : 1);
  };
  const double rate = std::max(relative(seen.tangents, seen.state, traits_.unknowns),
                               relative(direction.data(), p.data(), p.size()));
  if (rate == 0) return;
  for (const double move : {1e-4 / rate, -1e-4 / rate}) {
    Values u(seen.state, seen.state + traits_.size()), movedP = p;
    for (int i = 0; i < traits_.unknowns; ++i) u[i] += move * seen.tangents[i];
    addScaled(move, direction, movedP.data());
    const Slopes slopes = flow_.model().term(term, k, seen.t, u.data(), movedP, true);
    addScaled(weight / (2 * move), slopes.byState, adjoint);
    addScaled(weight / (2 * move), slopes.byParameter, gradient);
  }
}

// H v = sum S' G S v, with the tangents S and the terms' own Hessians G. The integrand's share is
// summed by the trapezoidal rule, which keeps H symmetric and semidefinite where G is.
Values ResponseFlow::gaussNewtonProduct(const Values& p, const Values& initialState,
                                        const Values& direction) {
  if (direction.size() != p.size())
    throw InvalidInput("The direction must have one entry for each parameter.");
  const bool isKnown =
      recorded_ && recorded_->first.p == p && recorded_->first.initialState == initialState;
  if (!recorded_ || !flow_.comm().all(isKnown)) {
    const Flow::Request own = request(p, initialState);
    recorded_.emplace(own, flow_.record(own));
  }
  Values product(p.size(), 0.0);
  const auto source = [&](const Observation& seen, double* adjoint, double* gradient) {
    const StepLog& steps = flow_.stepLog();
    if (seen.number >= -1) {
      addCurvature(seen.number < 0 ? Term::Final : Term::AtTime,
                   seen.number < 0 ? 0 : order_[seen.number], seen, p, direction, 1, adjoint,
                   gradient);
    } else if (traits_.hasIntegral) {
      const Index point = -2 - seen.number;
      const double reach = steps.time(std::min(point + 1, steps.lastPoint())) -
                           steps.time(std::max<Index>(point - 1, 0));
      addCurvature(Term::Integrand, 0, seen, p, direction, reach / 2, adjoint, gradient);
    }
    return 0.0;
  };
  Result result = recorded_->second;
  flow_.replay(result, [&](Replay& replay) {
    const std::string obstacle = flow_.model().whyNoAdjoint();
    if (!obstacle.empty()) throw std::runtime_error(obstacle);
    replay.forward(Values(traits_.size(), 0.0), 1, {0, direction.data()},
                   [](const Observation&) {});
    replay.backward(source, 0, true, product.data());
  });
  if (!result.converged) throw std::runtime_error(result.message);
  flow_.comm().sumInTime(product.data(), static_cast<int>(product.size()));
  return product;
}

}  // namespace TimeSchur::Details
