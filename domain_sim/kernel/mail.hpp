#pragma once

#include <utility>
#include <vector>

#include "domain_sim/kernel/events/event.hpp"
#include "domain_sim/kernel/events/routed_packet.hpp"
#include "domain_sim/tcp/segment.hpp"

namespace fedsim {

/// Real packets on their way from one domain to another, in the order in which they left.
struct Mail {
  std::vector<Event> packets;        // Their place is a gate.
  std::vector<Segment> segments;     // The headers of those that are TCP.
  std::vector<RoutedPacket> routed;  // And of those that follow tables.
  Time earliest = kNever;            // Of their arrivals. It stays with the sender.

  /// Hands the packets over, and keeps as much room for the next ones.
  [[nodiscard]] Mail take() {
    Mail full = std::exchange(*this, {});
    packets.reserve(full.packets.capacity());
    segments.reserve(full.segments.capacity());
    return full;
  }

  void serialize(auto& archive) {
    archive.flat(packets);
    archive.flat(segments);
    archive(routed);
  }
};

}  // namespace fedsim
