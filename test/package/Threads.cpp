// Times one large sweep and prints a digest of its results, to compare between thread counts.

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <functional>
#include <iostream>
#include <string_view>

#include "Sweeping.hpp"
#include "simd/TimeSchur_Lanes.hpp"

namespace {

std::size_t digest(const std::vector<double>& values) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
}

}  // namespace

int main(int argc, char** argv) {
  using namespace TimeSchur;
  const Kokkos::ScopeGuard scope(argc, argv);
  constexpr Index segments = 2048;
  constexpr Index stride = 2000;
  const auto grid = Details::TimeGrid::byCount(0, 100, segments * stride);
  const auto scheme = Details::Scheme::rungeKutta(Details::Tableaus::theta(1));
  const Testing::State starts = Testing::repeated({0.5, 0.25}, segments);

  Testing::Swept swept;
  double fastest = Details::largestDouble;
  for (int repeat = 0; repeat < 10; ++repeat) {
    const Kokkos::Timer timer;
    swept = Testing::sweep(Testing::pendulum(), scheme, grid, stride, starts);
    fastest = std::min(fastest, timer.seconds());
  }
  std::cout << "threads " << Details::host().concurrency() << " digest " << digest(swept.ends)
            << '-' << digest(swept.tangents) << " seconds " << fastest << '\n';
  return Details::allFinite(swept.ends.data(), static_cast<int>(swept.ends.size())) ? 0 : 1;
}
