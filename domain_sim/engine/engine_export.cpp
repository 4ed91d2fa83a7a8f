// Turns an engine's state into a parcel.

#include <algorithm>

#include "domain_sim/engine/engine.hpp"

namespace fedsim {

std::uint32_t Engine::udp_source_of(std::uint32_t flow) const {
  const auto source = std::ranges::lower_bound(udp_sources_, flow, {}, &UdpSource::flow);
  return source != udp_sources_.end() && source->flow == flow
             ? static_cast<std::uint32_t>(source - udp_sources_.begin())
             : kNoIndex;
}

Parcel Engine::export_state() const {
  std::vector<FlowId> flows;
  std::vector<ArcId> arcs;
  std::ranges::transform(layout().slice.flows, std::back_inserter(flows), &SliceFlow::id);
  std::ranges::transform(layout().slice.arcs, std::back_inserter(arcs), &SliceArc::id);
  return export_state(flows, arcs);
}

Parcel Engine::export_state(std::span<const FlowId> flows, std::span<const ArcId> arcs) const {
  const Slice& slice = layout().slice;
  Parcel parcel;
  std::vector<std::uint32_t> place_in_parcel(slice.flows.size(), kNoIndex);
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    if (std::ranges::binary_search(flows, slice.flows[flow].id)) {
      place_in_parcel[flow] = static_cast<std::uint32_t>(parcel.flows.size());
      parcel.flows.push_back({.id = slice.flows[flow].id, .tcp = tcp_.export_flow(flow)});
      if (const std::uint32_t source = udp_source_of(flow); source != kNoIndex) {
        parcel.flows.back().udp = udp_sources_[source].clock;
      }
    }
  }

  const auto add_packet = [&](const Event& event, std::optional<std::uint32_t> turn) {
    const std::uint32_t flow = network_.flow_of_step(event.place);
    if (place_in_parcel[flow] == kNoIndex) {
      return;
    }
    MovingPacket packet{event, layout().flows[flow].direction_of(event.place), turn};
    packet.event.flags &= ~Event::kPullsNext;
    if (event.kind == EventKind::kSegment) {
      packet.segment = network_.segments[event.data];
    }
    const Leg leg = layout().leg_of_step(flow, event.place);
    packet.leg_from = leg.from;
    packet.event.place = layout().hop_of_step[event.place] - leg.first_hop;
    parcel.flows[place_in_parcel[flow]].packets.push_back(packet);
  };
  for (const Event& event : network_.events.contents()) {
    if (event.is_packet()) {
      add_packet(event, std::nullopt);
    }
  }
  for (const Event& event : network_.postponed) {
    add_packet(event, std::nullopt);
  }
  for (std::uint32_t link = 0; link < network_.queues.size(); ++link) {
    const LinkQueue& queue = network_.queues[link];
    for (std::uint32_t held = 0; held < queue.held().size(); ++held) {
      add_packet(queue.held()[held], held);
    }
    if (const ArcId id = layout().arc_of_link(link).id; std::ranges::binary_search(arcs, id)) {
      parcel.arcs.push_back({id, network_.transmitters[link].busy_until, queue.memory()});
    }
  }
  return parcel;
}

}  // namespace fedsim
