#include "function/TimeSchur_LongSteps.hpp"

#include <algorithm>

#include "schur/TimeSchur_Coarsening.hpp"

namespace TimeSchur::Details {

// |x1 - x2| / |x2 - x4| tends to 2^order.
bool isFirstOrder(const UserSteps& user, const TimeGrid& grid, Index point, const double* state,
                  Work& work) {
  if (point + 4 > grid.steps()) return false;
  std::vector<std::vector<double>> ends;
  for (const Index stride : {4, 2, 1}) {
    double* x = ends.emplace_back(state, state + user.size()).data();
    for (Index k = point; k < point + 4; k += stride)
      user.take(Method::Stepper, grid.time(k), grid.time(k + stride), x, work);
  }
  const double coarse = user.largest(ends[0].data(), ends[1].data());
  const double fine = user.largest(ends[1].data(), ends[2].data());
  return coarse > 1.4 * fine && coarse < 2.8 * fine;
}

LongSteps::LongSteps(const UserSteps& user, const Window& window, const Level& level,
                     const PointValues& x, bool extrapolates, WorkLedger& ledger)
    : user_(user) {
  for (int index = 1; index < level.hierarchy().levels(); ++index) {
    const Level coarse = level.at(index);
    const PointValues starts = coarse.makeValues(x.width());
    copyCutsUp(level, x, coarse, starts);
    coarse.importGhost(starts);
    std::vector<Element>& elements = levels_.emplace_back();
    SweepWork work;
    for (Index k = coarse.firstEnd(); k < starts.points(); ++k) {
      const Index point = coarse.points().begin + k;
      elements.push_back(linearize(window.grid, window.gridPoint(coarse, point - 1),
                                   window.gridPoint(coarse, point), starts.at(k - 1), extrapolates,
                                   work.emplace_back()));
    }
    ledger.addShared(work);
  }
}

LongSteps::Element LongSteps::linearize(const TimeGrid& grid, Index begin, Index end,
                                        const double* start, bool extrapolates, Work& work) const {
  const Index middle = (begin + end) / 2;
  const auto a = static_cast<double>(middle - begin);
  const auto b = static_cast<double>(end - middle);
  Element element;
  element.weight = extrapolates && a > 0 ? (a + b) * (a + b - 1) / (2 * a * b) : 0;
  element.states = PointValues(element.weight == 0 ? 2 : 4, user_.size());
  const PointValues& states = element.states;
  std::copy_n(start, user_.size(), states.at(0));
  constexpr Method method = Method::Predictor;
  if (element.weight != 1) {
    element.whole =
        user_.linearize(method, grid.time(begin), grid.time(end), states.at(0), states.at(1), work);
  }
  if (element.weight == 0) return element;

  element.first = {method, grid.time(begin), grid.time(middle), states.at(0), states.at(2)};
  std::copy_n(start, user_.size(), states.at(2));
  user_.take(method, element.first.from, element.first.to, states.at(2), work);
  element.second =
      user_.linearize(method, grid.time(middle), grid.time(end), states.at(2), states.at(3), work);
  return element;
}

Work LongSteps::apply(const Level& level, Index k, double scale, double* v) const {
  const Element& element = levels_[level.index() - 1][k - level.firstEnd()];
  Work work;
  std::vector<double> halves(v, v + user_.size());
  if (element.weight != 1) user_.applyTangent(element.whole, scale, v, work);
  if (element.weight == 0) return work;
  user_.applyTangent(element.first, scale, halves.data(), work);
  user_.applyTangent(element.second, scale, halves.data(), work);
  for (int i = 0; i < user_.size(); ++i)
    v[i] = (1 - element.weight) * v[i] + element.weight * halves[i];
  return work;
}

}  // namespace TimeSchur::Details
