#include "request/TimeSchur_AnalysisKeys.hpp"

#include "problems/TimeSchur_Inputs.hpp"
#include "response/TimeSchur_ResponseFlow.hpp"

namespace TimeSchur::Driver {

void defineResponse(Details::ListBuilder deck) {
  Details::ListBuilder response =
      deck.sublist("Response", "One number from the solution: the sum of these expressions.");
  response.text("Integrand", "", "It is integrated over the time span, as one more variable.");
  response.text("Final", "", "Its value at the final time.");
  response.text("At Times", "", "Its values at the Times.");
  response.reals("Times", {}, "They need not be grid points.");
  Details::ListBuilder sensitivity = deck.sublist(
      "Sensitivity", "The gradient of the response, by these and by the initial state.");
  sensitivity.texts("Parameters", "The names to differentiate by.");
  defineSensitivityMethod(sensitivity);
}

void defineFit(Details::ListBuilder fit) {
  fit.text("File", "", "CSV or NumPy, relative to the deck. An empty cell is no measurement.");
  defineTimeColumn(fit);
  fit.textsSublist("Observed", "column = expression. The fit minimizes their squared differences.");
  fit.texts("Unknowns",
            "Parameters, and variables whose initial value is unknown. The deck's values are the "
            "guess.");
  fit.textsSublist("Weights",
                   "column = the factor of its squared differences: a number, or the name of a "
                   "column with one for each row.");
  fit.realsSublist("Lower Bounds", "unknown = its least value.");
  fit.realsSublist("Upper Bounds", "unknown = its greatest value.");
  fit.foreignSublist("ROL", "Handed to ROL's Lin-More trust region.");
}

}  // namespace TimeSchur::Driver
