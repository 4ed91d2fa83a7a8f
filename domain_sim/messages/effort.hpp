#pragma once

#include <cstdint>

namespace fedsim {

/// Where a worker's wall time went, from its first order to the end of the run.
struct TimeUse {
  double simulating_s = 0;
  double repeating_s = 0;               // Attempts at an interval after the first.
  double waiting_s = 0;                 // For other workers, or for the coordinator.
  double messages_s = 0;                // Packing, sending, unpacking and reviewing.
  double rollback_and_summaries_s = 0;  // A part of the first two.

  [[nodiscard]] double total_s() const {
    return simulating_s + repeating_s + waiting_s + messages_s;
  }
  void add(const TimeUse& other, double factor = 1) {
    simulating_s += factor * other.simulating_s;
    repeating_s += factor * other.repeating_s;
    waiting_s += factor * other.waiting_s;
    messages_s += factor * other.messages_s;
    rollback_and_summaries_s += factor * other.rollback_and_summaries_s;
  }
  void serialize(auto& archive) {
    archive(simulating_s, repeating_s, waiting_s, messages_s, rollback_and_summaries_s);
  }
};

struct MessageCount {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;

  void add(std::uint64_t size) {
    ++messages;
    bytes += size;
  }
  void serialize(auto& archive) { archive(messages, bytes); }
};

}  // namespace fedsim
