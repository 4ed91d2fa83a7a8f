#pragma once

#include <cstdint>
#include <tuple>

#include "common/units/time.hpp"

namespace fedsim {

/// Simultaneous events happen in this order.
enum class EventKind : std::uint8_t {
  kOrders,    // The scenario changes routers or tables.
  kDequeue,   // `place` is a link.
  kDatagram,  // `place` is a step, and `data` the time of sending.
  kSegment,   // `place` is a step, and `data` the slot of the TCP header.
  kRouted,    // `place` is a step, and `data` the slot of the RoutedPacket.
  kSend,      // `place` is a flow here and below. `data` is its UDP source.
  kReplay,    // `data` is a proxy source.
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

  Time time{};
  std::uint64_t data = 0;
  std::uint32_t place = 0;
  std::uint16_t bytes = 0;  // With the transport header.
  EventKind kind = EventKind::kDatagram;
  std::uint8_t flags = 0;

  [[nodiscard]] bool is_packet() const {
    return kind == EventKind::kDatagram || kind == EventKind::kSegment;
  }

  /// Links, flows and steps are numbered in the order of their global ids in every slice, so this
  /// order does not depend on the partition. Two packets never reach one step at one time, so a
  /// slot number never decides.
  friend bool operator<(const Event& a, const Event& b) {
    if (a.time != b.time) [[likely]] {
      return a.time < b.time;
    }
    return std::tie(a.kind, a.place, a.data) < std::tie(b.kind, b.place, b.data);
  }

  void serialize(auto& archive) { archive(time, data, place, bytes, kind, flags); }
};

static_assert(sizeof(Event) == 24);

}  // namespace fedsim
