#include "problems/TimeSchur_LotkaVolterra.hpp"

#include "TimeSchur.hpp"
#include "problems/TimeSchur_CompiledModel.hpp"

namespace TimeSchur::Driver {

CompiledModel lotkaVolterra() {
  const LotkaVolterra paper;
  return {"Lotka-Volterra",
          "u' = alpha u - beta u v, v' = delta u v - gamma v",
          {"u", "v"},
          {"(alpha - beta*v)*u", "(delta*u - gamma)*v"},
          {{"alpha", paper.alpha},
           {"beta", paper.beta},
           {"gamma", paper.gamma},
           {"delta", paper.delta}},
          {10, 40},
          [](const std::vector<double>& p) {
            return Details::makePropagator(LotkaVolterra{p[0], p[1], p[2], p[3]});
          }};
}

}  // namespace TimeSchur::Driver
