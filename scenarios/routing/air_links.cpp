#include "scenarios/routing/air_links.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "scenarios/model/offered_load.hpp"
#include "scenarios/radio/track.hpp"

namespace fedsim {
namespace {

/// 802.11 carries 2,304 bytes in a frame, 8 of which are LLC and SNAP.
constexpr double kLargestAirPacket = 2296;

/// How a flow's path divides between the air and the wires.
struct AirWay {
  std::optional<ArcId> air;
  bool starts_in_air = false;
  NodeId wired_from{};  // The same as `wired_to` if it takes no wire.
  NodeId wired_to{};
};

class AirWayFinder {
 public:
  AirWayFinder(const Scenario& scenario, const RadioSpec& radio)
      : radio_(radio),
        wire_count_(scenario.wire_count()),
        parts_(scenario.nodes.size(), std::span(scenario.links).first(wire_count_)),
        radio_of_node_(scenario.nodes.size(), kNoRadio),
        tracks_(radio) {
    for (RadioIndex at = 0; at < radio.nodes.size(); ++at) {
      radio_of_node_[index(radio.nodes[at].node)] = at;
      gateways_[parts_.part_of(radio.nodes[at].node)].push_back(at);
    }
  }

  AirWay find(const FlowSpec& flow) {
    AirWay way{.wired_from = flow.from, .wired_to = flow.to};
    if (parts_.part_of(flow.from) == parts_.part_of(flow.to)) {
      return way;
    }
    const RadioIndex from = radio_of_node_[index(flow.from)];
    const RadioIndex to = radio_of_node_[index(flow.to)];
    way.starts_in_air = from != kNoRadio;
    if (from != kNoRadio && to != kNoRadio) {
      way.air = arc_of(link_between(std::min(from, to), std::max(from, to), false), from > to);
      way.wired_from = flow.to;
    } else if (from == kNoRadio && to == kNoRadio) {
      throw InputError(fmt::format(
          "flow '{}' has no path: radios do not carry traffic from one wired network to another",
          printable(flow.name)));
    } else {
      const RadioIndex end = way.starts_in_air ? from : to;
      const RadioIndex gateway =
          nearest_gateway(end, way.starts_in_air ? flow.to : flow.from, flow.traffic.start);
      way.air = arc_of(link_between(gateway, end, true), way.starts_in_air);
      (way.starts_in_air ? way.wired_from : way.wired_to) = radio_.nodes[gateway].node;
    }
    return way;
  }

  std::vector<std::array<RadioIndex, 2>> links;

 private:
  [[nodiscard]] RadioIndex nearest_gateway(RadioIndex radio, NodeId wired, Time time) const {
    const Spot here = tracks_.of_radio[radio].at(time);
    return std::ranges::min(gateways_.at(parts_.part_of(wired)), {}, [&](RadioIndex gateway) {
      return squared_distance(here, tracks_.of_radio[gateway].at(time));
    });
  }

  std::size_t link_between(RadioIndex a, RadioIndex b, bool leads_to_wires) {
    const auto [place, is_new] = places_.try_emplace({a, b, leads_to_wires}, links.size());
    if (is_new) {
      links.push_back({a, b});
    }
    return wire_count_ + place->second;
  }

  const RadioSpec& radio_;
  std::size_t wire_count_;
  ConnectedParts parts_;
  std::vector<RadioIndex> radio_of_node_;
  Tracks tracks_;
  std::map<NodeId, std::vector<RadioIndex>> gateways_;  // By the part that wires join.
  std::map<std::tuple<RadioIndex, RadioIndex, bool>, std::size_t> places_;
};

}  // namespace

void add_air_links(Scenario& scenario, RadioSpec& radio) {
  AirWayFinder finder(scenario, radio);
  for (const FlowSpec& flow : scenario.flows) {
    if (finder.find(flow).air && data_packet_bytes(flow.traffic) > kLargestAirPacket) {
      throw InputError(fmt::format(
          "flow '{}' has packets of {} bytes with headers, and a frame carries at most {}",
          printable(flow.name), data_packet_bytes(flow.traffic), kLargestAirPacket));
    }
  }
  radio.first_air_link = static_cast<std::uint32_t>(scenario.links.size());
  radio.air_links = std::move(finder.links);
  scenario.air_link_count = radio.air_links.size();
  // No packet is quicker than one frame. Proxies and forecasts go by these figures.
  const LinkProperties one_hop{.rate = radio.settings.rate,
                               .delay = radio.settings.preamble,
                               .queue = {.limit = radio.settings.queue}};
  for (const auto [a, b] : radio.air_links) {
    scenario.links.push_back({radio.nodes[a].node, radio.nodes[b].node, 1, one_hop});
  }
}

Routes compute_routes_with_air(const Scenario& scenario) {
  AirWayFinder finder(scenario, *scenario.radio);
  Scenario wired = scenario;
  wired.radio.reset();
  wired.links.resize(scenario.wire_count());
  wired.air_link_count = 0;
  std::vector<AirWay> ways;
  for (FlowSpec& flow : wired.flows) {
    const AirWay& way = ways.emplace_back(finder.find(flow));
    flow.from = way.wired_from;
    flow.to = way.wired_to;
  }
  const Routes wires = compute_routes(wired);

  Routes routes;
  for (std::size_t flow = 0; flow < ways.size(); ++flow) {
    const AirWay& way = ways[flow];
    for (const Direction direction : {Direction::kForward, Direction::kBack}) {
      const auto path = wires.path(id_at<FlowId>(flow), direction);
      routes.arcs.insert(routes.arcs.end(), path.begin(), path.end());
      const bool is_forward = direction == Direction::kForward;
      if (way.air && (is_forward || scenario.flows[flow].traffic.uses_tcp())) {
        routes.arcs.insert(way.starts_in_air == is_forward
                               ? routes.arcs.begin() + routes.path_starts.back()
                               : routes.arcs.end(),
                           is_forward ? *way.air : opposite(*way.air));
      }
      routes.path_starts.push_back(static_cast<std::uint32_t>(routes.arcs.size()));
    }
  }
  return routes;
}

ConnectedParts parts_with_air(const Scenario& scenario) {
  std::vector<LinkSpec> links = scenario.links;
  for (const RadioNode& node : scenario.radio->nodes) {
    links.push_back({scenario.radio->nodes.front().node, node.node});
  }
  return {scenario.nodes.size(), links};
}

}  // namespace fedsim
