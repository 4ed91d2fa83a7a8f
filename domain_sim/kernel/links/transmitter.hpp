#pragma once

#include <cstdint>

#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// The sending side of one arc: all that a packet touches when it finds the link idle.
struct alignas(64) Transmitter {
  Time busy_until{};
  Time delay{};
  double picoseconds_per_byte = 0;
  /// Counted when a packet is taken, so they run ahead of the clock by what still waits.
  Time busy{};
  std::uint64_t packets = 0;
  /// If all traffic comes in order from one place, the number of such arcs in a row up to this
  /// one; else 0. Packets cross such an arc at once, without an event.
  std::uint32_t chain_depth = 0;
  std::uint16_t framing = 0;
  /// Drop-tail without marks, random loss or time bins.
  bool is_plain = true;

  Transmitter() = default;
  explicit Transmitter(const LinkProperties& link)
      : delay(link.delay),
        picoseconds_per_byte(link.rate.picoseconds_per_byte()),
        framing(link.framing) {}

  /// Sends a packet from `start` on, and returns when it reaches the far end.
  Time send(Time start, std::uint16_t bytes) {
    const Time duration = round_picoseconds((bytes + framing) * picoseconds_per_byte);
    busy_until = start + duration;
    busy += duration;
    ++packets;
    return busy_until + delay;
  }

  /// What can change after it is made.
  void serialize(auto& archive) { archive(busy_until, busy, packets, is_plain); }
};

}  // namespace fedsim
