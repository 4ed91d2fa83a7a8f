// Turns an engine's state into a parcel.

#include <algorithm>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/kernel/state_port.hpp"

namespace fedsim {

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
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    if (std::ranges::binary_search(flows, slice.flows[flow].id)) {
      place_in_parcel[flow] = static_cast<std::uint32_t>(chosen.size());
      chosen.push_back(flow);
    }
  }
  for (TcpFlowState& tcp : tcp_.export_flows(chosen)) {
    const std::uint32_t flow = chosen[parcel.flows.size()];
    parcel.flows.push_back({.id = slice.flows[flow].id, .tcp = std::move(tcp)});
    if (const UdpSource::Clock* clock = sources_.clock_of(flow)) {
      parcel.flows.back().udp = *clock;
    }
  }

  for (const auto& [event, turn] : StatePort::packets_in(network_)) {
    const std::uint32_t flow = network_.paths().flow_of(event.place);
    if (place_in_parcel[flow] == kNoIndex) {
      continue;
    }
    MovingPacket packet{event, layout().flows[flow].direction_of(event.place), turn};
    packet.event.flags &= ~Event::kPullsNext;
    if (event.kind == EventKind::kSegment) {
      packet.segment = StatePort::header_of(network_, event);
    }
    const Leg leg = layout().leg_of_step(flow, event.place);
    packet.leg_from = leg.from;
    packet.event.place = layout().hop_of_step[event.place] - leg.first_hop;
    parcel.flows[place_in_parcel[flow]].packets.push_back(packet);
  }
  for (std::uint32_t link = 0; link < network_.links().size(); ++link) {
    if (const ArcId id = layout().arc_of_link(link).id; std::ranges::binary_search(arcs, id)) {
      parcel.arcs.push_back({id, network_.links().memory(link)});
    }
  }
  return parcel;
}

}  // namespace fedsim
