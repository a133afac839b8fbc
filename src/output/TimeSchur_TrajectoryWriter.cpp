#include "output/TimeSchur_TrajectoryWriter.hpp"

namespace TimeSchur::Driver {
namespace {

constexpr std::size_t chunkBytes = std::size_t{1} << 20;

}  // namespace

TrajectoryWriter::TrajectoryWriter(const Team& team, const OutputOptions& options,
                                   const std::vector<std::string>& variables)
    : team_(team), rows_(options, team.isRoot()), format_(formatFor(options.file, variables)) {
  chunk_.reserve(2 * chunkBytes);
  team_.onRoot([&] { file_.emplace(options.file, *format_); });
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
  format_->appendRow(chunk_, time, state);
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
