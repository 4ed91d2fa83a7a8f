// Records the packets on links with `pcap` or `netflow`.

#include <algorithm>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

void Network::record(std::uint32_t link, Time start, const Event& packet) {
  const SliceArc& arc = layout_->arc_of_link(link);
  const bool is_counted = arc.link.has_netflow && layout_->owns(arc);
  const bool is_captured = queues[link].try_to_capture();
  if (!is_counted && !is_captured) {
    return;
  }
  const CapturedPacket seen = describe(link, start, packet);
  if (is_counted) {
    captures_.records[seen.stream] += {start, start, 1, seen.bytes, seen.segment.flags};
  }
  if (is_captured && seen.stream.kind != PacketStream::Kind::kReplayedTcp) {
    captures_.packets.push_back(seen);
  }
}

CapturedPacket Network::describe(std::uint32_t link, Time start, const Event& packet) const {
  using Kind = PacketStream::Kind;
  CapturedPacket seen{.time = start,
                      .stream = {.arc = layout_->arc_of_link(link).id},
                      .bytes = packet.bytes,
                      .is_ecn_capable = (packet.flags & Event::kEcnCapable) != 0,
                      .is_marked = (packet.flags & Event::kMarked) != 0};
  PacketStream& stream = seen.stream;
  if (packet.kind == EventKind::kRouted) {
    const RoutedPacket& routed = routed_packets[packet.data];
    stream.sender = routed.sender;
    stream.direction = routed.direction;
    seen.ttl = routed.ttl + 1;  // It counts the links that are left after this one.
    if (routed.cargo == RoutedPacket::Cargo::kSession) {
      stream.kind = Kind::kSession;
      stream.router = routed.destination;
      seen.ttl = std::max<std::uint8_t>(1, routed.ttl);
    } else if (routed.cargo == RoutedPacket::Cargo::kSegment) {
      stream.kind = Kind::kTcp;
    }
    seen.segment = routed.segment;
  } else {
    const std::uint32_t flow = flow_of_step(packet.place);
    const Leg leg = layout_->leg_of_step(flow, packet.place);
    const std::uint32_t hops = layout_->hop_of_step.empty()
                                   ? packet.place - layout_->flows[flow].begin(leg.direction)
                                   : layout_->hop_of_step[packet.place] - leg.first_hop;
    stream.sender = index(layout_->slice.flows[flow].id);
    stream.direction = leg.direction;
    seen.ttl = static_cast<std::uint8_t>(kTimeToLive - std::min(hops, kTimeToLive - 1U));
    if (packet.kind == EventKind::kSegment) {
      stream.kind = Kind::kTcp;
      seen.segment = segments[packet.data];
    } else if (layout_->slice.flows[flow].traffic.uses_tcp()) {
      stream.kind = Kind::kReplayedTcp;
    }
  }
  if (seen.segment.has(Segment::kDatagram)) {
    stream.kind = Kind::kUdp;
    seen.segment = {};
  }
  stream.connection = static_cast<std::uint32_t>(seen.segment.connection);
  return seen;
}

}  // namespace fedsim
