#pragma once

#include <braid.h>

#include "Contender.hpp"

namespace TimeSchur::Benchmarks {

/// Runs exactly the iterations that the case asks for.
inline void driveAndDestroy(braid_Core core, const Case& task) {
  braid_SetPrintLevel(core, 0);
  braid_SetFileIOLevel(core, 0);
  braid_SetCFactor(core, -1, task.options.at("factor"));
  braid_SetMaxLevels(core, task.options.at("levels"));
  braid_SetNRelax(core, -1, task.options.at("relaxations"));
  braid_SetMaxIter(core, task.options.at("iterations"));
  braid_SetAbsTol(core, 0);
  braid_Drive(core);
  braid_Destroy(core);
}

}  // namespace TimeSchur::Benchmarks
