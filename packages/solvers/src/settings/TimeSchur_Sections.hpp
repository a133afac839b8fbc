#pragma once

// The sublists of the parameters. Each is defined, and read once validated, in one file.

#include "lists/TimeSchur_ListBuilder.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The "Maximum Time Step" that error control takes by default.
double automaticLongestStep(double span);
void defineTimeSection(ListBuilder section);
/// Sets the grid, the error control and the warning.
void readTimeSection(const Teuchos::ParameterList& section, Settings& settings);

void defineStepperSection(ListBuilder section);
/// Writes what "Automatic" stood for back into the list.
Stepper readStepperSection(Teuchos::ParameterList& section,
                           const std::optional<ErrorTolerances>& errorControl);

void defineTableauSection(ListBuilder section);
Tableau readTableauSection(const Teuchos::ParameterList& section, const std::string& type);

void defineHierarchySection(ListBuilder section);
HierarchySettings readHierarchySection(const Teuchos::ParameterList& section);

void defineNonlinearSection(ListBuilder section);
NonlinearSettings readNonlinearSection(const Teuchos::ParameterList& section);

void defineLinearSection(ListBuilder section);
LinearSettings readLinearSection(const Teuchos::ParameterList& section);

}  // namespace TimeSchur::Details
