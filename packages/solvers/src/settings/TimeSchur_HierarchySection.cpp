#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

void defineHierarchySection(ListBuilder section) {
  section.integer("Levels", Keyword{"Automatic"}, {1, 64},
                  "Partitions of time, the steps themselves included: 2 is the two-level method.");
  section.integers("Coarsening Ratio", Range::atLeast(1),
                   "n(k+1) = ceil(n(k) / ratio). One number for all levels, or one for each level "
                   "after the first. Automatic if empty.");
  section.choice("Coarsening", {"Fixed", "Adaptive"},
                 "With one ratio given, Adaptive uses it for level 1 and gives the levels above "
                 "equal work: n(2) = ceil(sqrt(n(1))) for three levels.");
  section.integer("Ranks in Space", Keyword{"Automatic"}, {1, 1e9},
                  "For sparse problems: the ranks that share each state. Automatic is 1 in the "
                  "driver, and what the SpaceTimeComm has in the library.");
  section.choice("Device", {"Automatic", "CPU", "GPU"},
                 "Where the subdomains are solved. Automatic takes a GPU if the model has kernels "
                 "for one, there is one, and it is expected to be faster.");
}

HierarchySettings readHierarchySection(const Teuchos::ParameterList& section) {
  HierarchySettings settings;
  const auto& ratios = section.get<Teuchos::Array<long long>>("Coarsening Ratio");
  settings.ratios.assign(ratios.begin(), ratios.end());
  settings.balancesUpperLevels = section.get<std::string>("Coarsening") == "Adaptive";
  if (const auto levels = optionalNumber<long long>(section, "Levels")) {
    settings.levels = static_cast<int>(*levels);
  }
  if (const auto ranks = optionalNumber<long long>(section, "Ranks in Space"))
    settings.ranksInSpace = static_cast<int>(*ranks);
  const auto& device = section.get<std::string>("Device");
  if (device != "Automatic")
    settings.device = device == "GPU" ? DeviceChoice::Gpu : DeviceChoice::Cpu;
  if (ratios.size() > 1) {
    if (settings.balancesUpperLevels) {
      throw InvalidInput(
          "\"Hierarchy/Coarsening\" is \"Adaptive\", which chooses the upper ratios itself. Give "
          "one \"Coarsening Ratio\".");
    }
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
