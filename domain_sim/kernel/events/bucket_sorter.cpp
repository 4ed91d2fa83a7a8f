#include "domain_sim/kernel/events/bucket_sorter.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <functional>

namespace fedsim {
namespace {

constexpr std::size_t kTooFewToDistribute = 6;
/// An event that moves further than this is in a crowd, which insertion would sort too slowly.
constexpr std::ptrdiff_t kLongestInsertion = 24;

/// Sorts events that are out of order only within their bins, of which `shift` drops the low bits.
void sort_bins(std::span<Event> events, int shift, const EventOrder& order) {
  Event* const first = events.data();
  Event* const end = first + events.size();
  for (Event* next = first + 1; next < end; ++next) {
    if (next->time > next[-1].time || !order(*next, next[-1])) [[likely]] {
      continue;
    }
    const Event moved = *next;
    Event* hole = next;
    do {
      *hole = hole[-1];
    } while (--hole > first && order(moved, hole[-1]));
    *hole = moved;
    if (next - hole > kLongestInsertion) {
      const auto bin_of = [shift](const Event& event) { return event.time.count() >> shift; };
      const auto bin = std::span(hole, end);
      Event* const bin_end =
          hole + (std::ranges::upper_bound(bin, bin_of(moved), {}, bin_of) - bin.begin());
      const auto before = std::span(first, hole);
      std::sort(
          first + (std::ranges::lower_bound(before, bin_of(moved), {}, bin_of) - before.begin()),
          bin_end, std::cref(order));
      next = bin_end - 1;
    }
  }
}

/// Replaces each count with the sum of those before it, four at a time.
void sum_up(std::span<std::uint32_t> counts) {
  using Four = std::uint32_t __attribute__((vector_size(16)));
  constexpr Four kNone{};
  Four total{};
  for (std::size_t at = 0; at < counts.size(); at += 4) {
    Four own;
    std::memcpy(&own, &counts[at], sizeof own);
    Four sums = own + __builtin_shufflevector(own, kNone, 4, 0, 1, 2);
    sums += __builtin_shufflevector(sums, kNone, 4, 4, 0, 1) + total;
    total = __builtin_shufflevector(sums, sums, 3, 3, 3, 3);
    sums -= own;
    std::memcpy(&counts[at], &sums, sizeof sums);
  }
}

}  // namespace

// A counting sort into more bins than there are events leaves few of them out of order.
void BucketSorter::sort(std::span<const std::span<const Event>> runs, int time_bits,
                        const EventOrder& order, std::span<Event> sorted) {
  if (sorted.size() <= kTooFewToDistribute) {
    auto out = sorted.begin();
    for (const auto run : runs) {
      out = std::ranges::copy(run, out).out;
    }
    sort_bins(sorted, time_bits, order);
    return;
  }
  const int bin_bits = std::min(time_bits, static_cast<int>(std::bit_width(sorted.size())) + 1);
  const std::size_t last_bin = (std::size_t{1} << bin_bits) - 1;
  const int shift = time_bits - bin_bits;
  const auto bin_of = [shift, last_bin](const Event& event) {
    return static_cast<std::size_t>(event.time.count() >> shift) & last_bin;
  };

  bin_starts_.resize((last_bin | 3) + 1);
  std::uint32_t* const starts = bin_starts_.data();
  std::memset(starts, 0, bin_starts_.size() * sizeof *starts);
  for (const auto run : runs) {
    for (const Event& event : run) {
      ++starts[bin_of(event)];
    }
  }
  sum_up(bin_starts_);
  for (const auto run : runs) {
    for (const Event& event : run) {
      sorted[starts[bin_of(event)]++] = event;
    }
  }
  sort_bins(sorted, shift, order);
}

}  // namespace fedsim
