#include "grid/TimeSchur_Samples.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {
namespace {

void check(const std::vector<double>& times, const std::vector<double>& values) {
  if (times.size() != values.size()) {
    throw InvalidInput("the table has " + std::to_string(times.size()) + " times and " +
                       std::to_string(values.size()) + " values; give as many of each");
  }
  if (times.size() < 2 || times.size() > 1'000'000'000) {
    throw InvalidInput("a table needs from 2 to 1e9 rows, and this one has " +
                       std::to_string(times.size()));
  }
  if (times.size() == 2 && times[0] == times[1])
    throw InvalidInput("both rows have the same time; a table needs two times");
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto refuse = [i](const char* cause) {
      throw InvalidInput("row " + std::to_string(i + 1) + ": " + cause);
    };
    if (!(magnitude(times[i]) <= Samples::largestTime)) {
      refuse("the time is not finite, or is beyond 1e300");
    }
    if (!isFinite(values[i])) refuse("the value is not finite; fill it in or remove the row");
    if (i > 0 && times[i] < times[i - 1]) refuse("the time is out of order; sort the rows by time");
    if (i > 1 && times[i] == times[i - 2])
      refuse("the time is repeated twice; give each time once, or twice for a jump");
  }
}

}  // namespace

Samples::Samples(const std::vector<double>& times, const std::vector<double>& values)
    : size_(static_cast<Index>(times.size())) {
  check(times, values);
  rows_ = zeros("tableRows", stride * (size_ + 2));
  for (Index i = 0; i < size_; ++i) {
    data()[stride * i] = times[i];
    data()[stride * i + 1] = values[i];
  }
  data()[stride * size_] = 2 * largestTime;

  chooseBuckets(size_);
  Index row = 0;
  while (row < size_ && static_cast<Index>(bucketOf(time(row))) == row) ++row;
  if (row < size_) buildIndex();
}

/// The first and the last row lie in the middle of their buckets, safe from round-off.
void Samples::chooseBuckets(Index count) {
  const double bucket =
      std::max((time(size_ - 1) - time(0)) / static_cast<double>(count - 1), smallestNormal);
  origin_ = time(0) - bucket / 2;
  bucketsPerTime_ = 1 / bucket;
}

void Samples::buildIndex() {
  // With two buckets a row, only gaps below half the mean put two rows in one bucket.
  chooseBuckets(2 * size_);
  const Index buckets = static_cast<Index>(bucketOf(time(size_ - 1))) + 1;
  lastBefore_ = allocate<std::int32_t>("Table index", buckets + 1);
  std::int32_t row = 0;
  for (Index bucket = 0; bucket <= buckets; ++bucket) {
    while (row + 1 < size_ && static_cast<Index>(bucketOf(time(row + 1))) < bucket) ++row;
    lastBefore_(bucket) = row;
  }
}

}  // namespace TimeSchur::Details
