#pragma once

#include "lists/TimeSchur_ListBuilder.hpp"

namespace TimeSchur::Driver {

/// Defines "Response" and "Sensitivity" at the root of a deck.
void defineResponse(Details::ListBuilder deck);
/// Defines the keys of a deck's "Fit".
void defineFit(Details::ListBuilder fit);

}  // namespace TimeSchur::Driver
