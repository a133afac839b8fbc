#include "matrixfree/TimeSchur_FieldJacobian.hpp"

#include <algorithm>

#include "matrixfree/TimeSchur_CutSystems.hpp"
#include "schur/TimeSchur_Coarsening.hpp"

namespace TimeSchur::Details {
namespace {

/// The matrix of level 0, solved as in Algorithm 2: interior corrections, the cuts, the extension.
class StepSystem : public LinearSystem {
 public:
  StepSystem(std::shared_ptr<const Tangents> tangents, std::shared_ptr<const LinearSystem> onCuts)
      : tangents_(std::move(tangents)),
        onCuts_(std::move(onCuts)),
        steps_(tangents_->steps()),
        cuts_(tangents_->cuts()) {}

  void apply(const PointValues& x, const PointValues& y, Direction direction) const override {
    applyBidiagonal(steps_, x, y, direction, [&](double* states) {
      tangents_->ledger().addShared(
          tangents_->applySteps(states, direction == Direction::Transposed));
    });
  }

  void solve(const PointValues& g, const PointValues& x, Direction direction) const override {
    const auto solveCuts = [&](const PointValues& load, const PointValues& result) {
      onCuts_->solve(load, result, direction);
    };
    direction == Direction::Forward ? throughCuts(g, x, solveCuts)
                                    : throughCutsTransposed(g, x, solveCuts);
  }

  bool isIterative() const override { return onCuts_->isIterative(); }

  void estimate(const PointValues& g, const PointValues& x) const override {
    throughCuts(g, x, [&](const PointValues& load, const PointValues& result) {
      onCuts_->estimate(load, result);
    });
  }

  void solveWithin(double tolerance, const PointValues& g, const PointValues& x) const override {
    throughCuts(g, x, [&](const PointValues& load, const PointValues& result) {
      onCuts_->solveWithin(tolerance, load, result);
    });
  }

  void applyMagnitudes(const PointValues& x, const PointValues& y) const override {
    applyFieldMagnitudes(steps_, tangents_->norm(), x, y);
  }

 private:
  using CutSolve = std::function<void(const PointValues& load, const PointValues& result)>;

  /// Sweeps from `states`, adding g at each point and leaving the sums in x.
  void substitute(double* states, const PointValues& g, const PointValues& x,
                  bool transposed) const {
    tangents_->ledger().addShared(tangents_->sweep(states, transposed, [&](Index k, double* state) {
      for (int i = 0; i < x.width(); ++i) x.at(k)[i] = state[i] += g.at(k)[i];
    }));
  }

  void throughCuts(const PointValues& g, const PointValues& x, const CutSolve& solveCuts) const {
    const Index first = cuts_.firstEnd();
    const PointValues load = cuts_.makeValues(x.width());
    const PointValues solution = load.sameShape();
    load.fill(0);
    std::copy_n(g.data(), first * g.width(), load.data());
    substitute(load.at(first), g, x, false);
    solveCuts(load, solution);

    cuts_.importGhost(solution);
    std::copy_n(solution.at(first - 1), cuts_.localElements() * x.width(), load.data());
    substitute(load.data(), g, x, false);
    copyCutsDown(cuts_, solution, steps_, x);
  }

  void throughCutsTransposed(const PointValues& g, const PointValues& x,
                             const CutSolve& solveCuts) const {
    const PointValues interior = g.copy();
    const PointValues atCuts = cuts_.makeValues(x.width());
    const PointValues load = atCuts.sameShape();
    const PointValues solution = atCuts.sameShape();
    copyCutsUp(steps_, g, cuts_, atCuts);
    load.fill(0);
    copyCutsDown(cuts_, load, steps_, interior);
    solution.fill(0);
    applyBidiagonal(cuts_, solution, load, Direction::Transposed,
                    [&](double* states) { substitute(states, interior, x, true); });
    load.assign(1, atCuts, -1, load);
    solveCuts(load, solution);

    copyCutsDown(cuts_, solution, steps_, x);
    substitute(solution.at(cuts_.firstEnd()), interior, x, true);
  }

  std::shared_ptr<const Tangents> tangents_;
  std::shared_ptr<const LinearSystem> onCuts_;
  const Level& steps_;
  const Level& cuts_;
};

}  // namespace

std::shared_ptr<const LinearSystem> fieldJacobian(const std::shared_ptr<const Tangents>& tangents,
                                                  int level) {
  std::shared_ptr<const LinearSystem> onCuts = tangents->solver().assembles()
                                                   ? std::make_shared<DirectSystem>(tangents)
                                                   : std::make_shared<SweptSystem>(tangents);
  if (level > 0) return onCuts;
  return std::make_shared<StepSystem>(tangents, onCuts);
}

}  // namespace TimeSchur::Details
