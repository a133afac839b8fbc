#pragma once

// The sublists of the parameters. Each is defined, and read once validated, in one file.

#include "input/TimeSchur_ListBuilder.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

void defineTimeSection(ListBuilder section);
/// Sets the grid and the error control.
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
