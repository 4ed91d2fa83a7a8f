#pragma once

#include <cstdint>
#include <vector>

#include "domain_sim/kernel/events/event.hpp"
#include "domain_sim/kernel/events/session_packet.hpp"
#include "domain_sim/tcp/segment.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// What tables and end points need to know of the packets that one end of a flow sends.
struct FlowHeader {
  FlowId flow{};
  Address address{};
  NodeId destination{};
  Direction direction = Direction::kForward;

  void serialize(auto& archive) { archive(flow, address, destination, direction); }
};

/// A path that has been compiled up to a border. It has the next number among the gates there.
struct NewGate {
  FlowHeader header;
  ArcId arc{};
  std::uint8_t hops = 0;  // So far, with that arc.

  void serialize(auto& archive) { archive(header, arc, hops); }
};

/// Real packets on their way from one part to another, in the order in which they left. Their place
/// is a gate.
struct Mail {
  std::vector<Event> packets;     // Of flows.
  std::vector<Segment> segments;  // The headers of those that are TCP.
  std::vector<NewGate> gates;
  std::vector<Event> signals;           // For routers: alerts, and the packets of sessions.
  std::vector<SessionPacket> sessions;  // What those packets carry.
  Time earliest = kNever;               // Of all arrivals.

  [[nodiscard]] bool empty() const { return packets.empty() && signals.empty() && gates.empty(); }
  /// Keeps the memory.
  void clear() {
    packets.clear();
    segments.clear();
    gates.clear();
    signals.clear();
    sessions.clear();
    earliest = kNever;
  }

  void serialize(auto& archive) {
    archive.flat(packets);
    archive.flat(segments);
    archive.flat(signals);
    archive(gates, sessions, earliest);
  }
};

struct Letter {
  DomainId from{};
  DomainId to{};
  Mail mail;

  void serialize(auto& archive) { archive(from, to, mail); }
};

}  // namespace fedsim
