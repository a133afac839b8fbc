#include "Rod.hpp"

#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "support/TimeSchur_Communicator.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Testing {
namespace {

using TpetraVector = Tpetra::Vector<double>;
using ThyraVector = Thyra::VectorBase<double>;

void diffuse(const Rod& rod, double h, State& x) {
  const double r = rod.diffusion * h;
  const int n = rod.size;
  if (rod.isExplicit) {
    const State u = x;
    for (int i = 0; i < n; ++i)
      x[i] += r * ((i > 0 ? u[i - 1] : 0) - 2 * u[i] + (i + 1 < n ? u[i + 1] : 0));
    return;
  }
  State pivots(n, 1 + 2 * r);
  for (int i = 1; i < n; ++i) {
    pivots[i] -= r * r / pivots[i - 1];
    x[i] += r * x[i - 1] / pivots[i - 1];
  }
  for (int i = n - 1; i >= 0; --i) x[i] = (x[i] + (i + 1 < n ? r * x[i + 1] : 0)) / pivots[i];
}

/// The reaction multiplies x by this, and a change of x by its cube.
double decay(const Rod& rod, double h, double x) {
  return rod.reaction == 0 ? 1
                           : 1 / std::sqrt(1 + 2 * rod.reaction * h * std::pow(x / rod.unit, 2));
}

Teuchos::RCP<const Tpetra::Map<>> mapOf(const Rod& rod, const SpaceTimeComm& comm) {
  return Teuchos::rcp(new Tpetra::Map<>(rod.size, 0, comm.space()));
}

/// Every rank in space works on the whole state, and keeps its own part.
struct Parts {
  Details::Communicator comm;
  Index offset;
  int size;

  State whole(const TpetraVector& x) const { return comm.joinInSpace(x.getData().get(), size); }
  State whole(const ThyraVector& x) const {
    return comm.joinInSpace(Details::localEntries(x).data(), size);
  }
  void keep(const State& whole, TpetraVector& x) const {
    std::copy_n(whole.data() + offset, size, x.getDataNonConst().get());
  }
  void keep(const State& whole, ThyraVector& x) const { Details::copyIn(whole.data() + offset, x); }
};

template <class Vector>
StepFunction<Vector> functionOf(const Rod& rod, const Parts& parts,
                                const decltype(StepFunction<Vector>::space)& space) {
  const auto stepOf = [&](const Rod& used) {
    return [used, parts](double t0, double t1, Vector& x) {
      ++*used.calls;
      State state = parts.whole(x);
      used.step(t0, t1, state);
      if (used.afterStep && parts.offset + parts.size == used.size)
        used.afterStep(t0, t1, state.back());
      parts.keep(state, x);
    };
  };
  StepFunction<Vector> function{space, stepOf(rod)};
  Rod implicit = rod;
  implicit.isExplicit = false;
  if (rod.hasCoarseStep) function.coarseStep = stepOf(implicit);
  if (!rod.hasTangent) return function;
  function.tangent = [rod, parts](double t0, double t1, const Vector& x0, Vector& v) {
    ++*rod.calls;
    const State x = parts.whole(x0);
    State change = parts.whole(v);
    for (int i = 0; i < rod.size; ++i) change[i] *= std::pow(decay(rod, t1 - t0, x[i]), 3);
    diffuse(rod, t1 - t0, change);
    parts.keep(change, v);
  };
  return function;
}

Parts partsOf(const Tpetra::Map<>& map, const SpaceTimeComm& comm) {
  const Index first = map.getMinGlobalIndex();
  const Index last = map.getMaxGlobalIndex();
  const Details::Communicator both(comm.time(), comm.space());
  return first > last ? Parts{both, 0, 0} : Parts{both, first, static_cast<int>(last - first + 1)};
}

}  // namespace

State Rod::initialState() const {
  State x(size);
  for (int i = 0; i < size; ++i) x[i] = unit * start * std::cos(i * i);
  return x;
}

void Rod::step(double t0, double t1, State& x) const {
  const double h = t1 - t0;
  for (int i = 0; i < size; ++i)
    x[i] = x[i] * decay(*this, h, x[i]) + unit * h * load * (1 + std::sin(5 * t1 + i));
  diffuse(*this, h, x);
}

State Rod::stepThrough(const Trajectory& trajectory) const {
  State x = initialState();
  State all = x;
  for (Index k = 0; k < trajectory.lastPoint(); ++k) {
    step(trajectory.time(k), trajectory.time(k + 1), x);
    all.insert(all.end(), x.begin(), x.end());
  }
  return all;
}

SpaceTimeSolver Rod::solver(const SpaceTimeComm& comm, const Deck& deck) const {
  const auto map = mapOf(*this, comm);
  const Parts parts = partsOf(*map, comm);
  if (!isThyra) return {comm, functionOf<TpetraVector>(*this, parts, map), deck.list};
  const auto space = Thyra::defaultSpmdVectorSpace<double>(
      Thyra::convertTpetraToThyraComm(comm.space()), parts.size, size);
  return {comm, functionOf<ThyraVector>(*this, parts, space), deck.list};
}

Result Rod::solve(const SpaceTimeComm& comm, const Deck& deck) const {
  SpaceTimeSolver made = solver(comm, deck);
  made.keepTrajectory();
  const Parts parts = partsOf(*mapOf(*this, comm), comm);
  const State whole = initialState();
  const State own(whole.begin() + parts.offset, whole.begin() + parts.offset + parts.size);
  Result result = isThyra ? made.solve(*made.toVector(own)) : made.solve(*made.toTpetraVector(own));
  result.trajectory = std::make_shared<Trajectory>(result.trajectory->joinedInSpace());
  return result;
}

}  // namespace TimeSchur::Testing
