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
      const Step step = network.step(at);
      if (step.is_link() && layout.arc_of_link(step.target()).is_air) {
        const ArcId arc = layout.arc_of_link(step.target()).id;
        air_steps_[flow][index(place.direction_of(at))] = at;
        is_flow_end_[spec.tail(arc)] = is_flow_end_[spec.head(arc)] = true;
      }
    }
  }
}

void RadioField::step(AirPort port) {
  const Time now = next_time();
  if (aodv_.fates.empty()) {
    aodv_.step();
  }
  if (!aodv_.fates.empty()) {
    land(port, now);
  }
}

void RadioField::board(AirPort port) {
  const Network& network = port.network();
  const Layout& layout = network.layout();
  for (const Event& event : port.take_boarding()) {
    const std::uint32_t flow = network.paths().flow_of(event.place);
    const ArcId arc = layout.arc_of_link(network.step(event.place).target()).id;
    const bool is_tcp = event.kind == EventKind::kSegment;
    const AirPacket packet{.kind = is_tcp ? AirPacket::Kind::kSegment : AirPacket::Kind::kDatagram,
                           .direction = layout.flows[flow].direction_of(event.place),
                           .flags = event.flags,
                           .bytes = event.bytes,
                           .flow = layout.slice.flows[flow].id,
                           .origin = layout.slice.radio->tail(arc),
                           .destination = layout.slice.radio->head(arc),
                           .boarded = event.time,
                           .segment = port.board(event)};
    aodv_.send(packet.origin, packet, event.time);
    if (!outcomes.empty()) {
      ++outcomes[flow].boarded;
    }
    land(port, event.time);
  }
}

void RadioField::land(AirPort port, Time now) {
  constexpr std::array<LossCause, 5> kCauseOfFate{nullptr, nullptr, &LossCauses::no_route,
                                                  &LossCauses::ttl_expired, &LossCauses::link_down};
  const Network& network = port.network();
  for (const auto& [packet, fate] : aodv_.fates) {
    const std::uint32_t flow = network.layout().slice.find_flow(packet.flow);
    const bool is_tcp = packet.kind == AirPacket::Kind::kSegment;
    const Event event{.time = packet.boarded,
                      .place = air_steps_[flow][index(packet.direction)],
                      .bytes = packet.bytes,
                      .kind = is_tcp ? EventKind::kSegment : EventKind::kDatagram,
                      .flags = packet.flags};
    hops_[network.step(event.place).target()] += packet.hops;
    if (fate != AirFate::kLanded) {
      port.lose(event, packet.segment, kCauseOfFate.at(index(fate)));
      continue;
    }
    port.land(event, packet.segment, now);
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
