#include <algorithm>
#include <cmath>
#include <numeric>

#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_MatrixText.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Row = std::vector<double>;

// Typed coefficients often have only this many digits.
constexpr double typedAccuracy = 1e-5;

Row readRow(std::string_view written, std::size_t stages) {
  Row row = parseRow(written);
  if (row.size() != stages) {
    throw InvalidInput(text(inQuotes(written), " has ", row.size(), " entries, but A has ", stages,
                            " rows; give one for each stage"));
  }
  return row;
}

std::vector<Row> readMatrix(const std::string& written) {
  const std::vector<std::string_view> rows = rowsOf(written);
  if (rows.empty() || rows.size() >= Scheme::maxStages) {
    throw InvalidInput(
        text("has ", rows.size(), " rows; give 1 to ", Scheme::maxStages - 1, ", split by \";\""));
  }
  std::vector<Row> matrix;
  matrix.reserve(rows.size());
  for (const std::string_view row : rows) matrix.push_back(readRow(row, rows.size()));
  return matrix;
}

double sumOf(const Row& row) { return std::accumulate(row.begin(), row.end(), 0.0); }

/// As far as the conditions up to order 3 show.
int evidentOrder(const Tableau& tableau) {
  double second = 0;
  double bushy = 0;
  double tall = 0;
  for (std::size_t i = 0; i < tableau.b.size(); ++i) {
    const double c = sumOf(tableau.a[i]);
    second += tableau.b[i] * c;
    bushy += tableau.b[i] * c * c;
    for (std::size_t j = 0; j < tableau.b.size(); ++j)
      tall += tableau.b[i] * tableau.a[i][j] * sumOf(tableau.a[j]);
  }
  if (std::abs(second - 0.5) > typedAccuracy) return 1;
  return std::abs(bushy - 1. / 3) + std::abs(tall - 1. / 6) > typedAccuracy ? 2 : 3;
}

/// Only if the stages see both ends of the step, and the weights are those of another method.
void addEstimate(const Row& embedded, Tableau& tableau) {
  const auto isNear = [](double a, double b) { return std::abs(a - b) <= typedAccuracy; };
  if (!tableau.isZeroFrom(0) || tableau.c.front() != 0 ||
      !isNear(*std::max_element(tableau.c.begin(), tableau.c.end()), 1) ||
      std::abs(sumOf(embedded) - sumOf(tableau.b)) > 1e-14 ||
      std::equal(embedded.begin(), embedded.end(), tableau.b.begin(), isNear))
    return;
  Tableau other = tableau;
  other.b = embedded;
  // Weights of no lower order may share the method's leading error, which their difference then
  // misses.
  const int order = evidentOrder(other) < 3 ? evidentOrder(other) : std::max(3, tableau.order - 1);
  if (order >= tableau.order) return;
  tableau.estimateOrder = order;
  for (std::size_t j = 0; j < embedded.size(); ++j)
    tableau.estimate.push_back(tableau.b[j] - embedded[j]);
  tableau.estimate.push_back(0);
}

void checkShape(const Tableau& tableau, const std::string& type) {
  if (type == "General ERK" && !tableau.isZeroFrom(0)) {
    throw InvalidInput(
        "Stepper/Tableau/A: an explicit method has zeros on and above the diagonal; "
        "take \"General DIRK\" or \"General IRK\"");
  }
  if (type == "General DIRK" && !tableau.isZeroFrom(1)) {
    throw InvalidInput(
        "Stepper/Tableau/A: a diagonally implicit method has zeros above the "
        "diagonal; take \"General IRK\"");
  }
  if (std::abs(sumOf(tableau.b) - 1) > typedAccuracy) {
    throw InvalidInput(text("Stepper/Tableau/b: sums to ", sumOf(tableau.b),
                            ", not 1, so the method would not converge"));
  }
}

}  // namespace

void defineTableauSection(ListBuilder section) {
  section.text("A", "",
               "Rows split by \";\", entries by spaces. An entry may be a fraction such as 1/3.");
  section.text("b", "", "The weights.");
  section.text("c", "", "The nodes; the row sums of A if empty.");
  section.text("bstar", "",
               "Embedded weights. Error control uses those of an explicit method with nodes at 0 "
               "and 1, and otherwise doubles the steps.");
  section.integer("order", Keyword{"Automatic"}, {1, 2 * Scheme::maxStages},
                  "Error control and the coarse model rely on it. Automatic recognises up to 3.");
}

Tableau readTableauSection(const Teuchos::ParameterList& section, const std::string& type) {
  Tableau tableau;
  tableau.a =
      locatedAt("Stepper/Tableau/A", [&] { return readMatrix(section.get<std::string>("A")); });
  const auto isGiven = [&](const char* key) {
    return !trimmed(section.get<std::string>(key)).empty();
  };
  const auto row = [&](const char* key) {
    return locatedAt(keyPath("Stepper/Tableau", key),
                     [&] { return readRow(section.get<std::string>(key), tableau.a.size()); });
  };
  tableau.b = row("b");
  for (const Row& stage : tableau.a) tableau.c.push_back(sumOf(stage));
  if (isGiven("c")) tableau.c = row("c");
  const Row embedded = isGiven("bstar") ? row("bstar") : Row();
  checkShape(tableau, type);

  // A declared order that is too high would make error control too bold.
  const int evident = evidentOrder(tableau);
  const auto declared = optionalNumber<long long>(section, "order");
  tableau.order =
      declared && (evident == 3 || *declared < evident) ? static_cast<int>(*declared) : evident;
  if (!embedded.empty()) addEstimate(embedded, tableau);
  return tableau;
}

}  // namespace TimeSchur::Details
