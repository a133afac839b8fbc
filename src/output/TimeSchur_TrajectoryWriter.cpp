#include "output/TimeSchur_TrajectoryWriter.hpp"

#include <algorithm>

namespace TimeSchur::Driver {
namespace {

constexpr std::size_t chunkBytes = std::size_t{1} << 20;

}  // namespace

TrajectoryWriter::TrajectoryWriter(const Team& team, const OutputOptions& options,
                                   const Problem& problem, const Solver& solver)
    : team_(team),
      problem_(problem),
      row_(problem.columns().size()),
      rows_(options, solver.getFinalTime() < solver.getInitialTime(), team.isRoot()),
      format_(formatFor(options.file, problem.columns())) {
  chunk_.reserve(2 * chunkBytes);
  // No row is shorter than one of zeros. An event may end the run long before its grid does.
  std::string shortestRow;
  format_->appendRow(shortestRow, 0, row_.data());
  const bool mayStop = std::any_of(problem.events.begin(), problem.events.end(),
                                   [](const Event& event) { return event.stops; });
  const double rows = mayStop ? 0 : rows_.fewestRows(givenSteps(solver).value_or(0));
  team_.onRoot(
      [&] { file_.emplace(options.file, *format_).requireRoom(rows, shortestRow.size()); });
}

void TrajectoryWriter::write(const Trajectory& window) {
  rows_.visitWindow(window, [this](double time, const double* state) { appendRow(time, state); });
  passChunk();

  // An empty message ends a rank's turn.
  if (team_.isRoot()) {
    for (int rank = 1; rank < team_.size(); ++rank)
      for (team_.receive(rank, chunk_); !chunk_.empty(); team_.receive(rank, chunk_)) passChunk();
  } else {
    team_.sendToRoot({});
  }

  writing_ = team_.agree(writing_);
  writing_.throwIfFailed();
}

std::string TrajectoryWriter::finish(const Result& result) {
  std::string name;
  team_.onRoot([&] {
    rows_.visitEnd(result, [this](double time, const double* state) { appendRow(time, state); });
    passChunk();
    writing_.throwIfFailed();
    name = file_->complete(result.converged);
  });
  return name;
}

void TrajectoryWriter::appendRow(double time, const double* state) {
  format_->appendRow(chunk_, time, problem_.rowAt(time, state, row_));
  if (chunk_.size() >= chunkBytes) passChunk();
}

// After a failed write the root goes on taking chunks, since their senders are waiting.
void TrajectoryWriter::passChunk() {
  if (chunk_.empty()) return;
  if (!team_.isRoot())
    team_.sendToRoot(chunk_);
  else if (writing_.succeeded())
    writing_ = attempt([this] { file_->append(chunk_); });
  chunk_.clear();
}

}  // namespace TimeSchur::Driver
