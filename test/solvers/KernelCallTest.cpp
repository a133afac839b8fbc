#include <Kokkos_Core.hpp>

#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

int kernelsRunning = 0;

// On a device, a functor's Views could not be read anywhere else.
TEST(Functor, IsCalledOnlyWithinKernels) {
  namespace Tools = Kokkos::Tools::Experimental;
  Tools::set_begin_parallel_for_callback(
      [](const char*, uint32_t, uint64_t*) { ++kernelsRunning; });
  Tools::set_end_parallel_for_callback([](uint64_t) { --kernelsRunning; });
  int inside = 0, outside = 0;
  const auto note = [&] { ++(kernelsRunning > 0 ? inside : outside); };
  const Functions functions{1,
                            [&](double t, const double* u, double* f) {
                              note();
                              f[0] = (t < 0.3 ? 0 : 1) - u[0];
                            },
                            [&](double, const double*, double* jacobian) {
                              note();
                              jacobian[0] = -1;
                            },
                            {},
                            true};
  for (const Deck& deck : {until(1), steps(64, 1).strategy("Nonlinear Schur")})
    solved(fromFunctions(functions), deck, {1});
  Tools::set_begin_parallel_for_callback(nullptr);
  Tools::set_end_parallel_for_callback(nullptr);
  EXPECT_GT(inside, 0);
  EXPECT_EQ(outside, 0);
}

}  // namespace
}  // namespace TimeSchur::Testing
