#include "Line.hpp"

#include "TimeSchur_Select.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Testing {
namespace {

struct LineFunctor {
  Line line;

  KOKKOS_FUNCTION int size() const { return line.size; }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* x, T* dxdt) const {
    using std::sin;
    const auto u = [&](int i) -> T {
      return i < 0 || i >= line.size ? T(0.0) : T(x[i] / line.unit(i));
    };
    for (int i = 0; i < line.size; ++i) {
      T slope = line.diffusion * (u(i - 1) - 2.0 * u(i) + u(i + 1)) +
                line.reaction * (u(i) - u(i) * u(i) * u(i));
      if (2 * i < line.size) slope += line.drive * sin(3.0 * t);
      if (i == 4 || i == 5)
        slope += select<T>(t < line.switchTime, line.tie * (u(9 - i) - u(i)), T(0.0));
      if (i == 1) slope += select<T>(t < line.switchTime, T(0.0), line.link * u(line.size - 3));
      dxdt[i] = line.unit(i) * slope;
    }
  }

  std::vector<int> sparsity(int row) const {
    return row == 0 && line.namedColumn != 0 ? std::vector{line.namedColumn} : std::vector<int>();
  }
};

}  // namespace

Model Line::model() const { return Details::makePropagator(LineFunctor{*this}); }

}  // namespace TimeSchur::Testing
