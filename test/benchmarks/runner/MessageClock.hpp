#pragma once

#include "Contender.hpp"

namespace TimeSchur::Benchmarks {

/// Adds the figures "messages" and "bytes" on the longest chain of dependent messages, and
/// "collectives" and "untraced calls". The solve must run on all ranks; its time means nothing.
Solve withMessageClock(Solve solve);

}  // namespace TimeSchur::Benchmarks
