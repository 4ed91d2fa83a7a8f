#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "domain_sim/kernel/events/event_order.hpp"

namespace fedsim {

/// Sorts the events of one time bucket in about linear time.
class BucketSorter {
 public:
  /// The events lie in `runs`, and their times differ only in the lowest `time_bits` bits.
  /// `sorted` has room for exactly all of them.
  void sort(std::span<const std::span<const Event>> runs, int time_bits, const EventOrder& order,
            std::span<Event> sorted);

 private:
  std::vector<std::uint32_t> bin_starts_;
};

}  // namespace fedsim
