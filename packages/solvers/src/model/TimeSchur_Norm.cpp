#include "model/TimeSchur_Norm.hpp"

#include <algorithm>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {
namespace {

class FieldNorm : public Norm {
 public:
  Array commonSizes(const Level& level, const PointValues& x) const override {
    Array sizes = zeros("fieldSizes", x.points());
    for (Index k = level.firstEnd(); k < x.points(); ++k) {
      for (int i = 0; i < x.width(); ++i) sizes(k) = std::max(sizes(k), magnitude(x.at(k)[i]));
    }
    level.comm().maxInSpace(sizes.data(), static_cast<int>(x.points()));
    return sizes;
  }
  double floor() const override { return 1e-3; }
  double commonFloor(const double* state, int size, const Communicator& comm) const override {
    double largest = 0;
    for (int i = 0; i < size; ++i) largest = std::max(largest, magnitude(state[i]));
    return floor() * comm.maxInSpace(largest);
  }
  double hiddenRoundOff(double /*roundOff*/) const override { return 0; }
};

}  // namespace

const Norm& componentNorm() {
  static const ComponentNorm norm;
  return norm;
}

const Norm& fieldNorm() {
  static const FieldNorm norm;
  return norm;
}

}  // namespace TimeSchur::Details
