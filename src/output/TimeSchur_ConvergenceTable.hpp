#pragma once

#include <ostream>
#include <vector>

#include "TimeSchur_Result.hpp"

namespace TimeSchur::Driver {

/// A row for each iterate.
void printWholeHistory(std::ostream& out, const std::vector<Iterate>& history);

/// At most a screenful: a long history shrinks to each window's last iterate, and then loses its
/// middle rows.
void printShortHistory(std::ostream& out, const std::vector<Iterate>& history);

}  // namespace TimeSchur::Driver
