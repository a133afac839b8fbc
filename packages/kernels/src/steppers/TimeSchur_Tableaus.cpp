#include "steppers/TimeSchur_Tableaus.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace TimeSchur::Details::Tableaus {
namespace {

using Row = std::vector<double>;

/// Rows of `a` leave out their trailing zeros, and c holds their sums.
Tableau lower(int order, std::vector<Row> a, Row b) {
  Row c;
  for (Row& row : a) {
    row.resize(b.size(), 0.0);
    c.push_back(static_cast<double>(std::accumulate(row.begin(), row.end(), 0.0L)));
  }
  return {std::move(a), std::move(b), std::move(c), order};
}

Tableau stifflyAccurate(int order, const std::vector<Row>& a) {
  Tableau tableau = lower(order, a, a.back());
  tableau.c.back() = 1;
  return tableau;
}

Tableau withEstimate(Tableau tableau, int order, Row estimate) {
  tableau.estimate = std::move(estimate);
  tableau.estimateOrder = order;
  return tableau;
}

std::vector<Named> explicitMethods() {
  return {
      {{"Forward Euler", "RK Forward Euler", "RK1"}, theta(0)},
      {{"RK Explicit Midpoint"}, lower(2, {{}, {0.5}}, {0, 1})},
      {{"RK Explicit Trapezoidal", "Heuns Method", "SSPERK22", "SSPRK2"},
       lower(2, {{}, {1}}, {0.5, 0.5})},
      {{"RK Explicit Ralston", "RK2"}, lower(2, {{}, {2. / 3}}, {0.25, 0.75})},
      {{"RK Explicit 3 Stage 3rd order"}, lower(3, {{}, {0.5}, {-1, 2}}, {1. / 6, 2. / 3, 1. / 6})},
      {{"RK Explicit 3 Stage 3rd order TVD", "SSPERK33", "SSPRK3"},
       lower(3, {{}, {1}, {0.25, 0.25}}, {1. / 6, 1. / 6, 2. / 3})},
      {{"RK Explicit 3 Stage 3rd order by Heun"},
       lower(3, {{}, {1. / 3}, {0, 2. / 3}}, {0.25, 0, 0.75})},
      {{"RK Explicit 4 Stage 3rd order by Runge"},
       lower(3, {{}, {0.5}, {0, 1}, {0, 0, 1}}, {1. / 6, 2. / 3, 0, 1. / 6})},
      {{"RK Explicit 5 Stage 3rd order by Kinnmark and Gray"},
       lower(3, {{}, {0.2}, {0, 0.2}, {0, 0, 1. / 3}, {0, 0, 0, 2. / 3}}, {0.25, 0, 0, 0, 0.75})},
      {{"Bogacki-Shampine 3(2) Pair"},
       withEstimate(lower(3, {{}, {0.5}, {0, 0.75}}, {2. / 9, 1. / 3, 4. / 9}), 2,
                    {-5. / 72, 1. / 12, 1. / 9, -0.125})},
      {{"RK Explicit 4 Stage"},
       lower(4, {{}, {0.5}, {0, 0.5}, {0, 0, 1}}, {1. / 6, 1. / 3, 1. / 3, 1. / 6})},
      {{"RK Explicit 3/8 Rule"}, threeEighths()},
      {{"Merson 4(5) Pair"},
       withEstimate(lower(4, {{}, {1. / 3}, {1. / 6, 1. / 6}, {0.125, 0, 0.375}, {0.5, 0, -1.5, 2}},
                          {1. / 6, 0, 0, 2. / 3, 1. / 6}),
                    3, {2. / 30, 0, -0.3, 8. / 30, -1. / 30, 0})},
      {{"SSPERK54"},
       lower(4,
             {{},
              {0.391752226571889},
              {0.217669096261169, 0.368410593050372},
              {0.082692086657811, 0.139958502191896, 0.251891774271693},
              {0.067966283637115, 0.115034698504632, 0.207034898597385, 0.544974750228520}},
             {0.146811876084786, 0.248482909444976, 0.104258830331980, 0.274438900901350,
              0.226007483236908})},
      {{"Dormand-Prince 5"},
       withEstimate(
           lower(5,
                 {{},
                  {0.2},
                  {3. / 40, 9. / 40},
                  {44. / 45, -56. / 15, 32. / 9},
                  {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
                  {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656}},
                 {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}),
           4, {71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40})},
      {{"Dormand-Prince 8"}, dormandPrince8()},
  };
}

Tableau crouzeix4() {
  const double g = 0.5 + std::cos(std::acos(-1.0) / 18) / std::sqrt(3.0);
  const double d = 1 / (6 * (2 * g - 1) * (2 * g - 1));
  return lower(4, {{g}, {0.5 - g, g}, {2 * g, 1 - 4 * g, g}}, {d, 1 - 2 * d, d});
}

Tableau cooperSayfy5() {
  const double r = std::sqrt(6.0);
  const double g = (6 - r) / 10;
  return lower(5,
               {{g},
                {(5 * r - 6) / 14, g},
                {(888 + 607 * r) / 2850, (126 - 161 * r) / 1425, g},
                {(3153 - 3082 * r) / 14250, (3213 + 1148 * r) / 28500, (88 * r - 267) / 500, g},
                {(14638 * r - 32583) / 71250, (364 * r - 17199) / 142500, (1329 - 544 * r) / 2500,
                 (131 * r - 96) / 625, g}},
               {0, 0, 1. / 9, (16 - r) / 36, (16 + r) / 36});
}

std::vector<Named> implicitMethods() {
  const double root2 = std::sqrt(2.0);
  const double root3 = std::sqrt(3.0);
  const double l = 1 - 1 / root2;    // makes two stages L-stable
  const double n = (3 + root3) / 6;  // gives two stages order 3, A-stable
  const double s = 1 / (4 + 2 * root2);
  const double third = 1. / 3;
  return {
      {{"Backward Euler", "RK Backward Euler"}, theta(1)},
      {{"RK Implicit 1 Stage 1st order Radau IA"}, {{{1}}, {1}, {0}, 1}},
      {{"Trapezoidal Method", "RK Trapezoidal Rule", "RK Crank-Nicolson"}, theta(0.5)},
      {{"RK Implicit Midpoint"}, oneLegTheta(0.5)},
      {{"RK Implicit 2 Stage 2nd order Lobatto IIIB"},
       {{{0.5, 0}, {0.5, 0}}, {0.5, 0.5}, {0, 1}, 2}},
      {{"SDIRK 2 Stage 2nd order"}, stifflyAccurate(2, {{l}, {1 - l, l}})},
      {{"SDIRK 3 Stage 2nd order"},
       lower(2, {{l}, {1 - 2 * l, l}, {0.5 - l, 0, l}}, {1. / 6, 1. / 6, 2. / 3})},
      {{"SDIRK 2(1) Pair"}, lower(2, {{1}, {-1, 1}}, {0.5, 0.5})},
      {{"SSPDIRK22"}, lower(2, {{0.25}, {0.5, 0.25}}, {0.5, 0.5})},
      {{"SSPDIRK32"},
       lower(2, {{1. / 6}, {third, 1. / 6}, {third, third, 1. / 6}}, {third, third, third})},
      {{"SDIRK 2 Stage 3rd order"}, lower(3, {{n}, {1 - 2 * n, n}}, {0.5, 0.5})},
      {{"SDIRK 3 Stage 3rd order"}, alexander3()},
      {{"EDIRK 2 Stage 3rd order"}, lower(3, {{}, {third, third}}, {0.25, 0.75})},
      {{"SSPDIRK23"}, lower(3, {{1 - n}, {1 / root3, 1 - n}}, {0.5, 0.5})},
      {{"SSPDIRK33"},
       lower(3, {{s}, {root2 / 4, s}, {root2 / 4, root2 / 4, s}}, {third, third, third})},
      {{"SDIRK 3 Stage 4th order"}, crouzeix4()},
      {{"SDIRK 5 Stage 4th order"},
       stifflyAccurate(4, {{0.25},
                           {0.5, 0.25},
                           {17. / 50, -1. / 25, 0.25},
                           {371. / 1360, -137. / 2720, 15. / 544, 0.25},
                           {25. / 24, -49. / 48, 125. / 16, -85. / 12, 0.25}})},
      {{"SDIRK 5 Stage 5th order"}, cooperSayfy5()},
  };
}

}  // namespace

Tableau theta(double theta) {
  if (theta == 0 || theta == 1) return oneLegTheta(theta);
  return stifflyAccurate(theta == 0.5 ? 2 : 1, {{}, {1 - theta, theta}});
}

Tableau oneLegTheta(double theta) { return lower(theta == 0.5 ? 2 : 1, {{theta}}, {1}); }

Tableau alexander3() {
  const double g = 0.43586652150845899942;  // the root of 6 g^3 - 18 g^2 + 9 g - 1 in (1/6, 1/2)
  return stifflyAccurate(
      3, {{g}, {(1 - g) / 2, g}, {-(6 * g * g - 16 * g + 1) / 4, (6 * g * g - 20 * g + 5) / 4, g}});
}

Tableau threeEighths() {
  return withEstimate(
      lower(4, {{}, {1. / 3}, {-1. / 3, 1}, {1, -1, 1}}, {0.125, 0.375, 0.375, 0.125}), 3,
      {1. / 24, -0.125, 0.125, 0.125, -1. / 6});
}

const std::vector<Named>& catalogue() {
  static const std::vector<Named> all = [] {
    std::vector<Named> methods = implicitMethods();
    for (Named& method : explicitMethods()) methods.push_back(std::move(method));
    return methods;
  }();
  return all;
}

}  // namespace TimeSchur::Details::Tableaus
