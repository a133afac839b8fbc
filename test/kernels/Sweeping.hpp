#pragma once

#include <string>
#include <utility>
#include <vector>

#include "TestModels.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "steppers/TimeSchur_Collocation.hpp"
#include "steppers/TimeSchur_Tableaus.hpp"

namespace TimeSchur::Testing {

struct Swept {
  State ends;
  State tangents;
  std::vector<Details::Stop> stops;
};

/// Sweeps the grid from `firstStep` in segments of `stride` steps, one for each state in `starts`.
inline Swept sweep(const Model& model, const Details::Scheme& scheme, const Details::TimeGrid& grid,
                   Index stride, const State& starts, Index firstStep = 0,
                   bool reportsStops = true) {
  using namespace Details;
  const int width = scheme.history * model->info().size;
  Sweep request;
  request.segments = static_cast<Index>(starts.size()) / width;
  request.grid = grid;
  request.firstStep = firstStep;
  request.stride = stride;
  request.endStep = grid.steps();
  request.tangent = Tangent::Newton;
  const Array from = allocate("starts", request.segments * width);
  const Array ends = allocate("ends", request.segments * width);
  const Array tangents = allocate("tangents", request.segments * width * width);
  const auto stops = allocate<Stop>("stops", request.segments);
  std::copy(starts.begin(), starts.end(), from.data());
  request.starts = from.data();
  request.ends = ends.data();
  request.tangents = tangents.data();
  if (reportsStops) request.stops = stops.data();
  model->advance(scheme, request);
  return {{ends.data(), ends.data() + ends.size()},
          {tangents.data(), tangents.data() + tangents.size()},
          {stops.data(), stops.data() + (reportsStops ? stops.size() : 0)}};
}

inline State repeated(const State& state, Index times) {
  State result;
  for (Index k = 0; k < times; ++k) result.insert(result.end(), state.begin(), state.end());
  return result;
}

inline State finalState(const Model& model, const Details::Scheme& scheme,
                        const Details::TimeGrid& grid, const State& start) {
  State end = sweep(model, scheme, grid, grid.steps(), repeated(start, scheme.history)).ends;
  end.resize(start.size());
  return end;
}

inline std::vector<std::pair<std::string, Details::Scheme>> everyScheme() {
  using namespace Details;
  std::vector<std::pair<std::string, Scheme>> all;
  const auto add = [&](const std::string& name, const Tableau& tableau) {
    all.emplace_back(name, Scheme::rungeKutta(tableau));
  };
  for (const Tableaus::Named& method : Tableaus::catalogue())
    add(method.names.front(), method.tableau);
  add("theta", Tableaus::theta(0.7));
  add("one-leg theta", Tableaus::oneLegTheta(0.7));
  add("Lobatto IIIA", {{{0, 0, 0}, {5. / 24, 1. / 3, -1. / 24}, {1. / 6, 2. / 3, 1. / 6}},
                       {1. / 6, 2. / 3, 1. / 6},
                       {0, 0.5, 1},
                       4});
  add("Lobatto IIIB", {{{1. / 6, -1. / 6, 0}, {1. / 6, 1. / 3, 0}, {1. / 6, 5. / 6, 0}},
                       {1. / 6, 2. / 3, 1. / 6},
                       {0, 0.5, 1},
                       4});
  for (int s = 1; s <= 4; ++s) {
    add("Gauss " + std::to_string(s), Tableaus::gauss(s));
    add("Radau IIA " + std::to_string(s), Tableaus::radauIIA(s));
    add("DG, Gauss quadrature " + std::to_string(s - 1),
        Tableaus::discontinuousGalerkin(s - 1, Tableaus::Quadrature::Gauss));
  }
  for (int order = 1; order <= Scheme::maxHistory; ++order)
    all.emplace_back("BDF" + std::to_string(order), Scheme::bdf(order));
  return all;
}

}  // namespace TimeSchur::Testing
