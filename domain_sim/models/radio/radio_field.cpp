#include "domain_sim/models/radio/radio_field.hpp"

#include <utility>

namespace fedsim {

void RadioField::find_air_steps(const Network& network) {
  const Layout& layout = network.layout();
  const RadioSpec& spec = *layout.slice.radio;
  air_steps_.assign(layout.flows.size(), {kNoIndex, kNoIndex});
  is_flow_end_.assign(spec.nodes.size(), false);
  hops_.assign(layout.links.size(), 0);
  for (std::uint32_t flow = 0; flow < layout.flows.size(); ++flow) {
    const FlowLayout& place = layout.flows[flow];
    for (auto at = place.step_bounds.front(); at < place.step_bounds.back(); ++at) {
      const Step& step = network.steps[at];
      if (step.kind() == StepKind::kLink && layout.arc_of_link(step.target()).is_air) {
        const ArcId arc = layout.arc_of_link(step.target()).id;
        air_steps_[flow][index(place.direction_of(at))] = at;
        is_flow_end_[spec.tail(arc)] = is_flow_end_[spec.head(arc)] = true;
      }
    }
  }
}

void RadioField::step(Network& network) {
  const Time now = next_time();
  if (aodv_.fates.empty()) {
    aodv_.step();
  }
  if (!aodv_.fates.empty()) {
    land(network, now);
  }
}

void RadioField::board(Network& network) {
  const Layout& layout = network.layout();
  for (const Event& event : network.boarding) {
    const std::uint32_t flow = network.flow_of_step(event.place);
    const ArcId arc = layout.arc_of_link(network.steps[event.place].target()).id;
    const bool is_tcp = event.kind == EventKind::kSegment;
    const AirPacket packet{.kind = is_tcp ? AirPacket::Kind::kSegment : AirPacket::Kind::kDatagram,
                           .direction = layout.flows[flow].direction_of(event.place),
                           .flags = event.flags,
                           .bytes = event.bytes,
                           .flow = layout.slice.flows[flow].id,
                           .origin = layout.slice.radio->tail(arc),
                           .destination = layout.slice.radio->head(arc),
                           .boarded = event.time,
                           .segment = is_tcp ? network.segments.take(event.data)
                                             : Segment{.sent_at = Time{event.data}}};
    aodv_.send(packet.origin, packet, event.time);
    if (!outcomes.empty()) {
      ++outcomes[flow].boarded;
    }
    land(network, event.time);
  }
  network.boarding.clear();
}

void RadioField::land(Network& network, Time now) {
  constexpr std::array<Network::LossCause, 5> kCauseOfFate{
      nullptr, nullptr, &LossCauses::no_route, &LossCauses::ttl_expired, &LossCauses::link_down};
  for (const auto& [packet, fate] : aodv_.fates) {
    const std::uint32_t flow = network.layout().slice.find_flow(packet.flow);
    const bool is_tcp = packet.kind == AirPacket::Kind::kSegment;
    const Event event{.time = packet.boarded,
                      .data = is_tcp ? network.segments.add(packet.segment)
                                     : static_cast<std::uint64_t>(packet.segment.sent_at.count()),
                      .place = air_steps_[flow][index(packet.direction)],
                      .bytes = packet.bytes,
                      .kind = is_tcp ? EventKind::kSegment : EventKind::kDatagram,
                      .flags = packet.flags};
    hops_[network.steps[event.place].target()] += packet.hops;
    if (fate != AirFate::kLanded) {
      network.lose_in_air(event, kCauseOfFate.at(index(fate)));
      continue;
    }
    network.land(event, now);
    if (!outcomes.empty()) {
      ++outcomes[flow].landed;
      outcomes[flow].delay_s += static_cast<float>(to_seconds(now - packet.boarded));
    }
  }
  aodv_.fates.clear();
}

void RadioField::drain(Tally& tally) {
  for (std::size_t link = 0; link < hops_.size(); ++link) {
    tally.links[link].sent_packets += std::exchange(hops_[link], 0);
  }
}

}  // namespace fedsim
