#include "function/TimeSchur_ProjectedStep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace TimeSchur::Details {

ProjectedStep::ProjectedStep(const Tangents& tangents, const UserSteps& user, double scale,
                             double stepCost)
    : tangents_(tangents),
      user_(user),
      scale_(scale),
      stepCost_(stepCost),
      states_(3, user.size()) {
  states_.fill(0);
  const Window& window = tangents.window();
  const auto timeAfter = [&](Index steps) { return window.grid.time(window.firstStep + steps); };
  const Index length = tangents.cuts().finePoint(1);
  Work work;
  fine_ = user.linearize(Method::Stepper, timeAfter(0), timeAfter(1), states_.at(0), states_.at(1),
                         work);
  long_ = user.linearize(Method::Predictor, timeAfter(0), timeAfter(divideUp(length, 2)),
                         states_.at(0), states_.at(2), work);
  tangents.ledger().addReplicated({work});
}

bool ProjectedStep::extend(const Basis& basis, double* image) {
  const Communicator& comm = tangents_.cuts().comm();
  std::copy(basis.back().begin(), basis.back().end(), image);
  images_.push_back(basis.back());
  Work work;
  user_.applyTangent(long_, scale_, image, work);
  user_.applyTangent(fine_, scale_, images_.back().data(), work);
  tangents_.ledger().addReplicated({work});
  if (!std::isfinite(comm.max(user_.largest(image) + user_.largest(images_.back().data()))))
    return false;

  const auto entry = [&](std::size_t i, std::size_t j) {
    return std::transform_reduce(basis[i].begin(), basis[i].end(), images_[j].begin(), 0.0);
  };
  const int last = map_.numRows();
  std::vector<double> border;  // the new row and the new column, in turns
  for (int i = 0; i <= last; ++i) border.insert(border.end(), {entry(last, i), entry(i, last)});
  comm.sumInSpace(border.data(), static_cast<int>(border.size()));
  map_.reshape(last + 1, last + 1);
  auto value = border.begin();
  for (int i = 0; i <= last; ++i) {
    map_(last, i) = *value++;
    map_(i, last) = *value++;
  }
  return true;
}

// A last step that is shorter counts as a whole one, which Belos then corrects.
AssembledSystem ProjectedStep::systemOf(const DenseMatrix& /*projected*/) const {
  const Level& cuts = tangents_.cuts();
  const Sweep& subdomains = tangents_.subdomains();
  const int width = map_.numRows();
  const PointValues blocks = cuts.makeValues(width * width);
  DenseMatrix power;
  Index exponent = 0;
  for (Index s = 0; s < subdomains.segments; ++s) {
    if (const Index steps = subdomains.end(s) - subdomains.begin(s); steps != exponent) {
      exponent = steps;
      power = identityMatrix(width);
      multiplyByPower(map_, exponent, power);
    }
    std::copy_n(power.values(), blocks.width(), blocks.at(cuts.firstEnd() + s));
  }
  return {cuts, blocks, width};
}

}  // namespace TimeSchur::Details
