// What depends on whose a packet is: the count of its loss, its chance of one, and its capture.

#include <algorithm>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

FlowId Network::flow_at(std::uint32_t step) const {
  return compiles_paths_ ? compiler_.header_at(step).flow
                         : layout_->slice.flows[paths_.flow_of(step)].id;
}

void Network::lose(const Event& packet, LossCause cause) {
  count_packets(-1);
  if (packet.kind == EventKind::kSession) {
    std::ignore = sessions_.packets.take(packet.slot());
    return;
  }
  if (packet.kind == EventKind::kSegment && segments().take(packet.slot()).payload == 0) {
    return;
  }
  if (compiles_paths_) {
    ++books_.losses[flow_at(packet.place)].in_transit;
    books_.blame(flow_at(packet.place), cause);
    return;
  }
  const std::uint32_t flow = paths_.flow_of(packet.place);
  ++books_.flows[flow].lost_packets;
  if (cause != nullptr && layout_->slice.flows[flow].role == FlowRole::kHome) {
    books_.blame(layout_->slice.flows[flow].id, cause);
  }
}

// The draw depends on the arc and the packet alone, so a proxy loses the very packets that the real
// link does.
bool Network::is_lost_at_random(const SliceArc& arc, const Event& packet) const {
  const RandomStream draws(layout_->slice.seed, index(arc.id), Purpose::kLinkLoss);
  const auto is_lost = [&](RandomStream own) { return own.uniform() < arc.link.loss; };
  const auto is_segment_lost = [&](std::uint64_t sender, const Segment& segment) {
    return is_lost(draws.branch(sender)
                       .branch(segment.sent_at.count())
                       .branch(segment.connection)
                       .branch(segment.sequence ^ scramble(segment.ack)));
  };
  if (packet.kind == EventKind::kSession) {
    const SessionPacket& session = sessions_.packets[packet.slot()];
    const std::uint64_t router = index(session.destination) + 1;
    return is_segment_lost(router << 32 | session.sender, session.segment);
  }
  const std::uint32_t flow = index(flow_at(packet.place));
  return packet.kind == EventKind::kSegment ? is_segment_lost(flow, segments()[packet.slot()])
                                            : is_lost(draws.branch(flow).branch(packet.data));
}

void Network::record(std::uint32_t link, Time start, const Event& packet) {
  const SliceArc& arc = layout_->arc_of_link(link);
  const bool is_counted = arc.link.has_netflow && layout_->owns(arc);
  const bool is_captured = links_.try_to_capture(link);
  if (!is_counted && !is_captured) {
    return;
  }
  const CapturedPacket seen = describe(link, start, packet);
  if (is_counted) {
    books_.captures.records[seen.stream] += {start, start, 1, seen.bytes, seen.segment.flags};
  }
  if (is_captured && seen.stream.kind != PacketStream::Kind::kReplayedTcp) {
    books_.captures.packets.push_back(seen);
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
  if (packet.kind == EventKind::kSession) {
    const SessionPacket& session = sessions_.packets[packet.slot()];
    stream.kind = Kind::kSession;
    stream.sender = session.sender;
    stream.router = session.destination;
    stream.connection = static_cast<std::uint32_t>(session.segment.connection);
    seen.ttl = std::max<std::uint8_t>(1, session.ttl);
    seen.segment = session.segment;
    return seen;
  }

  std::uint32_t hops = 0;
  if (compiles_paths_) {
    hops = compiler_.stop_at(packet.place).hops;
    stream.direction = compiler_.header_at(packet.place).direction;
  } else {
    const std::uint32_t flow = paths_.flow_of(packet.place);
    const Leg leg = layout_->leg_of_step(flow, packet.place);
    hops = layout_->hop_of_step.empty() ? packet.place - layout_->flows[flow].begin(leg.direction)
                                        : layout_->hop_of_step[packet.place] - leg.first_hop;
    stream.direction = leg.direction;
    stream.kind = layout_->slice.flows[flow].traffic.uses_tcp() ? Kind::kReplayedTcp : Kind::kUdp;
  }
  stream.sender = index(flow_at(packet.place));
  seen.ttl = static_cast<std::uint8_t>(kTimeToLive - std::min(hops, kTimeToLive - 1U));
  if (packet.kind == EventKind::kSegment) {
    const Segment& segment = segments()[packet.slot()];
    const bool is_datagram = segment.has(Segment::kDatagram);
    stream.kind = is_datagram ? Kind::kUdp : Kind::kTcp;
    seen.segment = is_datagram ? Segment{} : segment;
    stream.connection = static_cast<std::uint32_t>(seen.segment.connection);
  }
  return seen;
}

}  // namespace fedsim
