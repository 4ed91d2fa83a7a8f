#pragma once

#include <cstdint>

#include "common/units/time.hpp"

namespace fedsim {

/// Simultaneous events happen in this order.
enum class EventKind : std::uint8_t {
  kOrders,    // The scenario changes routers or tables.
  kDequeue,   // `place` is a link.
  kDatagram,  // `place` is a step, and `data` the time of sending.
  kSegment,   // `place` is a step, and `data` has the slot of the TCP header and a hint.
  kSession,   // `place` is a step, and `data` the slot of the SessionPacket.
  kSend,      // `place` is a flow's first step, and `data` its UDP source.
  kReplay,    // `place` is a flow here and below. `data` is a proxy source.
  kStop,
  kOpen,
  kTimeout,       // `data` names the connection and its side.
  kAlert,         // `place` is a step: packets on its link may be lost from now on.
  kRouterTimer,   // `place` is a node.
  kSessionTimer,  // So it is here, and `data` is a neighbour.
};

/// A timer, or a packet that arrives somewhere. Packets travel by value.
struct Event {
  static constexpr std::uint8_t kEcnCapable = 1;
  static constexpr std::uint8_t kMarked = 2;
  /// The flow's source sends its next packet once this one has arrived.
  static constexpr std::uint8_t kPullsNext = 4;
  /// A datagram that was made ahead of its time. It takes its turn as a kSend.
  static constexpr std::uint8_t kUnsent = 8;

  Time time{};
  std::uint64_t data = 0;
  std::uint32_t place = 0;
  std::uint16_t bytes = 0;  // With the transport header.
  EventKind kind = EventKind::kDatagram;
  std::uint8_t flags = 0;

  [[nodiscard]] bool is_of_flow() const {
    return kind == EventKind::kDatagram || kind == EventKind::kSegment;
  }
  [[nodiscard]] bool is_packet() const { return is_of_flow() || kind == EventKind::kSession; }

  [[nodiscard]] std::uint32_t slot() const { return static_cast<std::uint32_t>(data); }
  /// Lets the receiver fetch a segment's connection ahead of time. It affects only speed.
  [[nodiscard]] std::uint32_t hint() const { return static_cast<std::uint32_t>(data >> 32); }
  [[nodiscard]] static std::uint64_t data_of(std::uint32_t slot, std::uint32_t hint) {
    return std::uint64_t{hint} << 32 | slot;
  }

  void serialize(auto& archive) { archive(time, data, place, bytes, kind, flags); }
};

static_assert(sizeof(Event) == 24);

}  // namespace fedsim
