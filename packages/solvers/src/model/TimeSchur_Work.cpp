#include "model/TimeSchur_Work.hpp"

#include <algorithm>
#include <utility>

#include "grid/TimeSchur_Hierarchy.hpp"

namespace TimeSchur::Details {
namespace {

constexpr std::size_t counters = 3;

void append(const Work& work, std::vector<double>& values) {
  for (const Index count : {work.steps, work.solves, work.factorizations})
    values.push_back(static_cast<double>(count));
}

Work workAt(const std::vector<double>& values, std::size_t k) {
  const auto count = [&](std::size_t i) { return static_cast<Index>(values[k * counters + i]); };
  return {count(0), count(1), count(2)};
}

}  // namespace

SweepTotal totalOf(const SweepWork& sweep) {
  SweepTotal total;
  for (const Work& work : sweep) total.join({work, work});
  return total;
}

void shareOut(const Work& work, const Sweep& sweep, Index first, Index count, SweepWork& result) {
  for (int k = 0; k < count; ++k) {
    const auto part = [&](Index whole) { return share(whole, k, static_cast<int>(count)).size(); };
    result[sweep.subdomainOf(first + k)] +=
        {part(work.steps), part(work.solves), part(work.factorizations)};
  }
}

void WorkLedger::addSharedTotal(const SweepTotal& sweep) {
  shared_ += sweep.all;
  busiest_.push_back(sweep.busiest);
}

void WorkLedger::addReplicatedTotal(const SweepTotal& sweep) {
  replicated_ += sweep.all;
  replicatedPath_ += sweep.busiest;
}

const WorkLedger::Totals& WorkLedger::settle(const Communicator& comm) {
  std::vector<double> maxima;
  maxima.reserve(counters * (2 + busiest_.size()));
  append(std::exchange(replicated_, {}), maxima);
  append(std::exchange(replicatedPath_, {}), maxima);
  for (const Work& work : busiest_) append(work, maxima);
  comm.max(maxima.data(), static_cast<int>(maxima.size()));
  totals_.all += workAt(maxima, 0);
  for (std::size_t k = 1; k < maxima.size() / counters; ++k)
    totals_.criticalPath += workAt(maxima, k);
  if (busiest_.empty()) return totals_;

  std::vector<double> sums;
  append(std::exchange(shared_, {}), sums);
  comm.sumInTime(sums.data(), counters);
  totals_.all += workAt(sums, 0);
  busiest_.clear();
  return totals_;
}

}  // namespace TimeSchur::Details
