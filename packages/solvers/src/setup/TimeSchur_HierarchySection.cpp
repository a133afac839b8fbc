#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_Sections.hpp"

namespace TimeSchur::Details {

void defineHierarchySection(ListBuilder section) {
  section.integer("Levels", Keyword{"Automatic"}, {1, 64},
                  "Partitions of time, the steps themselves included: 2 is the two-level method.");
  section.integers("Coarsening Ratio", Range::atLeast(1),
                   "n(k+1) = ceil(n(k) / ratio). One number for all levels, or one for each level "
                   "after the first. Automatic if empty.");
}

HierarchySettings readHierarchySection(const Teuchos::ParameterList& section) {
  HierarchySettings settings;
  const auto& ratios = section.get<Teuchos::Array<long long>>("Coarsening Ratio");
  settings.ratios.assign(ratios.begin(), ratios.end());
  if (const auto levels = optionalNumber<long long>(section, "Levels")) {
    settings.levels = static_cast<int>(*levels);
  }
  if (ratios.size() > 1) {
    const int implied = static_cast<int>(ratios.size()) + 1;
    if (settings.levels.value_or(implied) != implied) {
      throw InvalidInput(text("\"Hierarchy/Coarsening Ratio\" has ", ratios.size(),
                              " entries, which makes ", implied, " levels, but \"Levels\" is ",
                              *settings.levels, ". Make them agree, or remove \"Levels\"."));
    }
    settings.levels = implied;
  }
  return settings;
}

}  // namespace TimeSchur::Details
