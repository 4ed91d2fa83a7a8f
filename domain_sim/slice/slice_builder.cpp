#include "domain_sim/slice/slice_builder.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/slice/routed_slices.hpp"

namespace fedsim {

SliceBuilder::SliceBuilder(const Scenario& scenario, const Routes& routes,
                           std::span<const DomainId> domain_of_node)
    : scenario_(scenario),
      routes_(routes),
      domain_of_node_(domain_of_node),
      place_of_arc_(scenario.arc_count(), kNoIndex) {}

void SliceBuilder::begin(DomainId domain, Border border, std::size_t flow_count) {
  slice_ = {
      .domain = domain, .border = border, .seed = scenario_.seed, .duration = scenario_.duration};
  slice_.flows.reserve(flow_count);
}

void SliceBuilder::add_flow(FlowId id, FlowRole role, DomainId home,
                            std::span<const Listener> listeners) {
  const auto round_trip = routes_.round_trip(id);
  const auto legs = routes_.legs_of(id);
  slice_.flows.push_back(
      {.traffic = scenario_.traffic_of(id),
       .id = id,
       .home = home,
       .destination = domain_of(scenario_.flows[index(id)].to),
       .role = role,
       .first_hop = static_cast<std::uint32_t>(slice_.hop_arcs.size()),
       .forward_hops = static_cast<std::uint32_t>(routes_.path(id, Direction::kForward).size()),
       .hops = static_cast<std::uint32_t>(round_trip.size()),
       .first_listener = static_cast<std::uint32_t>(slice_.listeners.size()),
       .listeners = static_cast<std::uint32_t>(listeners.size()),
       .first_leg = static_cast<std::uint32_t>(slice_.legs.size()),
       .legs = static_cast<std::uint32_t>(legs.size())});
  slice_.legs.insert(slice_.legs.end(), legs.begin(), legs.end());
  slice_.listeners.insert(slice_.listeners.end(), listeners.begin(), listeners.end());
  for (const ArcId arc : round_trip) {
    slice_.hop_arcs.push_back(index(arc));
    if (std::exchange(place_of_arc_[index(arc)], 0) == kNoIndex) {
      used_arcs_.push_back(arc);
    }
  }
}

Slice SliceBuilder::finish() {
  std::ranges::sort(used_arcs_);
  slice_.arcs.reserve(used_arcs_.size());
  for (const ArcId arc : used_arcs_) {
    place_of_arc_[index(arc)] = static_cast<std::uint32_t>(slice_.arcs.size());
    const auto outages = routes_.outages.find(static_cast<std::uint32_t>(link_of(arc)));
    if (outages != routes_.outages.end()) {
      slice_.outages.insert(*outages);
    }
    slice_.arcs.push_back({.id = arc,
                           .owner = owner(arc),
                           .is_simulated = owner(arc) == slice_.domain,
                           .can_fail = outages != routes_.outages.end(),
                           .is_air = scenario_.is_air(arc),
                           .link = scenario_.properties(arc)});
  }
  for (std::uint32_t& arc : slice_.hop_arcs) {
    arc = place_of_arc_[arc];
  }
  for (const ArcId arc : std::exchange(used_arcs_, {})) {
    place_of_arc_[index(arc)] = kNoIndex;
  }
  if (scenario_.radio && domain_of(scenario_.radio->nodes.front().node) == slice_.domain) {
    slice_.radio = scenario_.radio;
  }
  return std::move(slice_);
}

Slice whole_network(const Scenario& scenario, const Routes& routes) {
  if (scenario.routing) {
    return std::move(cut_routed_slices(scenario, plan_routing(scenario), RoutedWork::kAll).front());
  }
  SliceBuilder builder(scenario, routes);
  builder.begin(DomainId{}, Border::kNone, scenario.flows.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    builder.add_flow(id_at<FlowId>(flow), FlowRole::kHome, DomainId{});
  }
  return builder.finish();
}

}  // namespace fedsim
