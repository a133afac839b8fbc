#include "request/TimeSchur_TempusOutput.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_TempusKeys.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {

void takeTempusOutput(const Teuchos::ParameterList& keys, Teuchos::ParameterList& deck) {
  constexpr double mostTimes = 1e7;
  Teuchos::ParameterList& output = deck.sublist("Output");
  if (keys.numParams() == 0 || !output.getEntry("Output Index Interval").isDefault() ||
      !output.get<Teuchos::Array<double>>("Output Time List").empty())
    return;
  Details::TempusKeys tempus(keys, "Tempus");
  const Teuchos::ParameterList& control = deck.sublist("Time Step Control");
  const double start = control.get<double>("Initial Time"), end = control.get<double>("Final Time");

  // To Tempus every comma separates, and a time beyond the span is never reached.
  Teuchos::Array<double> times;
  const std::string listed = tempus.text("Output Time List").value_or("");
  for (const std::string_view item : Details::splitAt(listed, ',')) {
    if (item.empty()) continue;
    const double t = Details::locatedAt(tempus.pathOf("Output Time List"),
                                        [&] { return Details::parseReal(item); });
    if (t >= start && t <= end) times.push_back(t);
  }
  const double period = tempus.real("Output Time Interval").value_or(HUGE_VAL);
  if (!(period * mostTimes > end - start)) {
    throw InvalidInput(tempus.pathOf("Output Time Interval") +
                       ": gives over ten million rows; give a longer one");
  }
  const double periods = (end - start) / period * (1 + 1e-12);
  for (int k = 0; periods >= 1 && k <= periods; ++k)
    times.push_back(std::min(start + k * period, end));

  const long long interval = tempus.integer("Output Index Interval").value_or(1);
  if (times.empty() && interval > 0) output.set("Output Index Interval", interval);
  output.set("Output Time List", times);
}

}  // namespace TimeSchur::Driver
