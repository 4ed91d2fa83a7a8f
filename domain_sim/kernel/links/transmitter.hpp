#pragma once

#include <cstdint>

#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// The sending side of one arc: all that a packet touches unless the queue has to think.
struct alignas(64) Transmitter {
  Time busy_until{};
  Time delay{};
  double picoseconds_per_byte = 0;

  // These are counted when a packet is taken, so they run ahead of the clock by what still waits.
  Time busy{};
  std::uint64_t waited_ps = 0;

  // A ring of the times at which the packets of this busy period have their turns. Those that have
  // passed are forgotten only when the queue must know its length.
  std::uint32_t first_cell = 0;
  std::uint32_t ring_mask = 0;
  std::uint32_t next_cell = 0;
  std::uint32_t turns = 0;

  std::uint16_t packets = 0;  // Before it overflows, it and `waited_ps` move to wider counts.
  std::uint16_t framing = 0;
  // With fewer turns, and a wait of no more bits, a packet passes without further thought.
  std::uint16_t easy_turns = 0;
  std::uint8_t easy_wait_bits = 0;

  /// Sends a packet from `start` on, and returns when it reaches the far end.
  [[gnu::always_inline]] Time send(Time start, std::uint16_t bytes) {
    const Time duration = round_picoseconds((bytes + framing) * picoseconds_per_byte);
    busy_until = start + duration;
    busy += duration;
    ++packets;
    return start + duration + delay;
  }

  /// What does not follow from the link.
  void serialize(auto& archive) {
    archive(busy_until, busy, waited_ps, first_cell, ring_mask, next_cell, turns, packets);
  }
};

static_assert(sizeof(Transmitter) == 64);

/// How long a packet takes over a link that is idle.
[[nodiscard]] inline Time idle_passage(const LinkProperties& link, std::uint16_t bytes) {
  return round_picoseconds((bytes + link.framing) * link.rate.picoseconds_per_byte()) + link.delay;
}

}  // namespace fedsim
