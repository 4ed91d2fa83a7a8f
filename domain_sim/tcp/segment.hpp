#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "common/units/time.hpp"

namespace fedsim {

/// A TCP header. Sequence numbers start at 0 with the SYN, and never wrap.
struct Segment {
  enum Flag : std::uint8_t {
    kSyn = 1,
    kFin = 2,
    kReset = 4,
    kEcnEcho = 8,
    kWindowReduced = 16,
    kEcnCapable = 32,  // These two belong to the IP header.
    kMarked = 64,
    kDatagram = 128,  // Not TCP at all: it stands for a live program's datagram.
  };

  /// Counted from `ack`.
  struct SackBlock {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };

  std::uint64_t sequence = 0;
  std::uint64_t ack = 0;  // 0 only in a first SYN.
  std::uint32_t window = 0;
  std::uint16_t payload = 0;
  std::uint8_t flags = 0;
  std::uint8_t sack_count = 0;
  std::array<SackBlock, 3> sack{};

  // Not on a real wire: these stand for the ports, and serve the statistics.
  std::uint64_t connection = 0;
  Time sent_at{};

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }

  /// Tells a server when its client began. Only a segment without SACK blocks can open a
  /// connection, so it takes their room, and a header fits one cache line.
  void set_opening_time(Time time) {
    if (sack_count == 0) {
      sack[0] = std::bit_cast<SackBlock>(time.count());
    }
  }
  [[nodiscard]] Time opening_time() const {
    return sack_count == 0 ? Time{std::bit_cast<std::int64_t>(sack[0])} : sent_at;
  }

  void serialize(auto& archive) { archive.flat(*this); }
};

static_assert(sizeof(Segment) == 64);

}  // namespace fedsim
