#pragma once

// The sublists of the parameters. Each is defined, and read once validated, in one file.

#include "TimeSchur_ListBuilder.hpp"
#include "TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

void defineTimeSection(ListBuilder section);
TimeGrid readTimeSection(const Teuchos::ParameterList& section);

void defineStepperSection(ListBuilder section);
Scheme readStepperSection(const Teuchos::ParameterList& section);

void defineHierarchySection(ListBuilder section);
HierarchySettings readHierarchySection(const Teuchos::ParameterList& section);

void defineNonlinearSection(ListBuilder section);
NonlinearSettings readNonlinearSection(const Teuchos::ParameterList& section);

}  // namespace TimeSchur::Details
