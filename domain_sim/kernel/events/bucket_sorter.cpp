#include "domain_sim/kernel/events/bucket_sorter.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace fedsim {
namespace {

constexpr std::size_t kTooFewToDistribute = 6;
constexpr std::uint32_t kCrowdedBin = 24;

void insertion_sort(std::span<Event> events, const EventOrder& order) {
  for (std::size_t next = 1; next < events.size(); ++next) {
    if (order(events[next], events[next - 1])) {
      const Event moved = events[next];
      std::size_t hole = next;
      do {
        events[hole] = events[hole - 1];
      } while (--hole > 0 && order(moved, events[hole - 1]));
      events[hole] = moved;
    }
  }
}

}  // namespace

void BucketSorter::sort(std::span<const std::span<const Event>> runs, int time_bits,
                        const EventOrder& order, std::span<Event> sorted) {
  if (sorted.size() > kTooFewToDistribute) {
    distribute(runs, time_bits, order, sorted);
  } else {
    auto out = sorted.begin();
    for (const auto run : runs) {
      out = std::ranges::copy(run, out).out;
    }
  }
  insertion_sort(sorted, order);
}

// A counting sort into more bins than there are events leaves few of them out of order.
void BucketSorter::distribute(std::span<const std::span<const Event>> runs, int time_bits,
                              const EventOrder& order, std::span<Event> sorted) {
  const int bin_bits = std::min(time_bits, static_cast<int>(std::bit_width(sorted.size())) + 1);
  const std::size_t bins = std::size_t{1} << bin_bits;
  const auto bin_of = [shift = time_bits - bin_bits, bins](const Event& event) {
    return static_cast<std::size_t>(event.time.count() >> shift) & (bins - 1);
  };

  bin_ends_.assign(bins, 0);
  std::uint32_t* const ends = bin_ends_.data();
  std::uint32_t fullest = 0;
  for (const auto run : runs) {
    for (const Event& event : run) {
      fullest = std::max(fullest, ++ends[bin_of(event)]);
    }
  }
  std::uint32_t total = 0;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const std::uint32_t count = std::exchange(ends[bin], total);
    total += count;
  }
  for (const auto run : runs) {
    for (const Event& event : run) {
      sorted[ends[bin_of(event)]++] = event;
    }
  }

  if (fullest > kCrowdedBin) {
    std::uint32_t begin = 0;
    for (const std::uint32_t end : bin_ends_) {
      if (end - begin > kCrowdedBin) {
        std::sort(sorted.begin() + begin, sorted.begin() + end, std::cref(order));
      }
      begin = end;
    }
  }
}

}  // namespace fedsim
