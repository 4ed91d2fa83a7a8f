// Moves the packets that follow tables.

#include <utility>

#include "domain_sim/kernel/network.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

void Network::set_route(const ForwardingChange& change) {
  std::uint32_t& step = tables_[layout_->slice.routed->place_of(change.node)][change.prefix];
  if (change.arc == kNoArc) {
    step = kNoIndex;
  } else {
    step = change.arc == kEndsHere ? kNoWayOn : layout_->step_of_arc(change.arc);
  }
}

bool Network::enter(const Event& packet) {
  const std::uint32_t flow = steps[packet.place].target();
  const Direction direction = layout_->flows[flow].direction_of(packet.place);
  const FlowEnds& ends = layout_->slice.routed->flow_ends[flow];
  const bool is_forward = direction == Direction::kForward;
  const bool is_tcp = packet.kind == EventKind::kSegment;
  Event routed = packet;
  routed.kind = EventKind::kRouted;
  routed.data = routed_packets.add(
      {.address = is_forward ? ends.addresses.to : ends.addresses.from,
       .destination = is_forward ? ends.to : ends.from,
       .sender = index(layout_->slice.flows[flow].id),
       .cargo = is_tcp ? RoutedPacket::Cargo::kSegment : RoutedPacket::Cargo::kDatagram,
       .direction = direction,
       .segment = is_tcp ? segments.take(packet.data) : Segment{.sent_at = packet.time}});
  return route(layout_->sender_nodes[flow][index(direction)], routed);
}

void Network::send_routed(std::uint32_t node, ArcId arc, RoutedPacket packet) {
  Event event{.time = packet.segment.sent_at,
              .bytes = static_cast<std::uint16_t>(packet.segment.payload + kTcpHeaderBytes),
              .kind = EventKind::kRouted};
  event.data = routed_packets.add(std::move(packet));
  if (arc == kNoArc) {
    route(node, event);
  } else {
    event.place = layout_->step_of_arc(arc);
    forward(event);
  }
}

bool Network::route(std::uint32_t node, Event packet) {
  RoutedPacket& header = routed_packets[packet.data];
  if (header.ttl-- == 0) {
    lose(packet, &LossCauses::ttl_expired);
    return false;
  }
  const std::uint32_t* step =
      tables_[node].match(header.address, [](std::uint32_t each) { return each != kNoIndex; });
  if (step == nullptr || *step == kNoWayOn) {
    lose(packet, &LossCauses::no_route);
    return false;
  }
  packet.place = *step;
  return forward(packet);
}

void Network::lose_routed(const Event& packet, LossCause cause) {
  const RoutedPacket lost = routed_packets.take(packet.data);
  if (lost.cargo == RoutedPacket::Cargo::kDatagram ||
      (lost.cargo == RoutedPacket::Cargo::kSegment && lost.segment.payload > 0)) {
    FlowLosses& losses = losses_[id_at<FlowId>(lost.sender)];
    ++losses.in_transit;
    if (cause != nullptr) {
      ++(losses.causes.*cause);
    }
  }
}

void Network::alert(std::uint32_t step, Time now) {
  if (is_alerted_.empty() || is_alerted_[step / 2]) {
    return;
  }
  is_alerted_[step / 2] = true;
  events.push({.time = now, .place = step, .kind = EventKind::kAlert});
  const Time delay = std::max(layout_->slice.arcs[step / 2].link.delay, Time{1});
  travel({.time = now + delay, .place = step + 1, .kind = EventKind::kAlert}, false);
}

void Network::assume_traffic(ArcId arc, QueueEffect effect) {
  const std::uint32_t step = layout_->step_of_arc(arc);
  const std::uint32_t link = steps[step].target();
  backgrounds_[link].queue.assume({effect.wait_s});
  backgrounds_[link].loss = effect.loss;
  transmitters[link].is_plain = false;
  if (effect.loss > 0) {
    alert(step, horizon_);
  }
}

void Network::assume_no_traffic() {
  for (auto& [link, background] : backgrounds_) {
    background.queue.assume({});
    background.loss = 0;
  }
}

bool Network::pass_traffic(std::uint32_t link, Event& packet) {
  const auto background = backgrounds_.find(link);
  if (background == backgrounds_.end()) {
    return true;
  }
  // A session ends by a run of losses, which draws that are spread evenly would never make.
  const RandomStream draws(layout_->slice.seed, index(layout_->arc_of_link(link).id),
                           Purpose::kBackground);
  if (draws.branch(packet.time.count()).uniform() < background->second.loss) {
    return false;
  }
  packet.time = background->second.queue.pass(packet.time, packet.bytes).exit;
  return true;
}

}  // namespace fedsim
