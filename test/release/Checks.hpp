#pragma once

// What the programs of all releases share. It names nothing of TimeSchur's.

#include <gtest/gtest.h>

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <type_traits>
#include <vector>

namespace Release {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Teuchos::rcp;
using Comm = RCP<const Teuchos::Comm<int>>;
using State = std::vector<double>;

// For unevaluated expressions: a variable that may be changed, and one that may not.
template <class T>
std::add_lvalue_reference_t<T> some();
template <class T>
const T& fixed();

#define HAS_TYPE(expression, ...) static_assert(std::is_same_v<decltype(expression), __VA_ARGS__>)
#define IS_MADE_FROM(...) static_assert(std::is_constructible_v<__VA_ARGS__>)
#define CONVERTS(...) static_assert(std::is_convertible_v<__VA_ARGS__>)

inline Comm world() { return Tpetra::getDefaultComm(); }

inline void expectClose(const State& got, const State& want, double tolerance = 1e-8) {
  ASSERT_EQ(got.size(), want.size());
  for (std::size_t i = 0; i < want.size(); ++i)
    EXPECT_NEAR(got[i], want[i], tolerance * std::abs(want[i])) << "component " << i;
}

}  // namespace Release
