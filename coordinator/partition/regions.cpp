#include "coordinator/partition/regions.hpp"

#include <algorithm>
#include <utility>

#include "coordinator/partition/graph/node_groups.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

// About what the engine touches for each.
constexpr double kBytesPerArc = 96;
constexpr double kBytesPerHop = 4;
constexpr double kBytesPerUdpEnd = 64;
constexpr double kBytesPerTcpEnd = 320;

/// A quarter of a core's second-level cache; packets and events take the rest.
constexpr double kRegionBytes = 256e3;
/// A domain of up to so many regions is served well enough by the last level.
constexpr double kFewestRegions = 8;
/// A turn finds the cache cold, which so many packets on each arc make up for.
constexpr double kPacketsPerArcAndTurn = 8;
/// A packet that changes regions costs about two hops more, and regions save at most half a hop.
constexpr double kMostCrossingShare = 0.15;

/// Of all flows' hops.
double crossing_share(const Scenario& scenario, const Routes& routes, const Partition& parts) {
  const auto crossings = std::ranges::count_if(routes.arcs, [&](ArcId arc) {
    return parts.domain_of(scenario.tail(arc)) != parts.domain_of(scenario.head(arc));
  });
  return static_cast<double>(crossings) / static_cast<double>(routes.arcs.size());
}

/// By node.
std::vector<double> hot_bytes(const Scenario& scenario, const Routes& routes, double& used_arcs) {
  std::vector<double> bytes(scenario.nodes.size());
  std::vector<bool> is_used(scenario.arc_count());
  for (const ArcId arc : routes.arcs) {
    bytes[index(scenario.tail(arc))] += kBytesPerHop + (is_used[index(arc)] ? 0 : kBytesPerArc);
    used_arcs += is_used[index(arc)] ? 0 : 1;
    is_used[index(arc)] = true;
  }
  for (const FlowSpec& flow : scenario.flows) {
    for (const NodeId end : {flow.from, flow.to}) {
      bytes[index(end)] += flow.traffic.uses_tcp() ? kBytesPerTcpEnd : kBytesPerUdpEnd;
    }
  }
  return bytes;
}

/// While the flows are on.
double hops_per_second(const Scenario& scenario, const Routes& routes) {
  const std::vector<double> rates = predict_packet_rates(scenario, routes);
  double hops = 0;
  Time first = kNever;
  Time last{};
  for (std::size_t at = 0; at < rates.size(); ++at) {
    const Traffic traffic = scenario.traffic_of(id_at<FlowId>(at));
    if (traffic.start < traffic.stop) {
      hops += rates[at] * to_seconds(traffic.stop - traffic.start) *
              static_cast<double>(routes.round_trip(id_at<FlowId>(at)).size());
      first = std::min(first, traffic.start);
      last = std::max(last, traffic.stop);
    }
  }
  return first < last ? hops / to_seconds(last - first) : 0;
}

}  // namespace

PartPlan whole_domains(const Partition& partition) {
  PartPlan plan{partition};
  for (std::size_t domain = 0; domain < partition.domain_count(); ++domain) {
    plan.domain_of_part.push_back(id_at<DomainId>(domain));
  }
  return plan;
}

PartPlan cut_into_regions(const Scenario& scenario, const Routes& routes,
                          const Partition& partition) {
  PartPlan plan = whole_domains(partition);
  // Radios and programs keep one clock.
  if (scenario.radio || !scenario.programs.empty()) {
    return plan;
  }
  double used_arcs = 0;
  std::vector<double> bytes = hot_bytes(scenario, routes, used_arcs);
  std::vector<double> domain_bytes(partition.domain_count());
  for (std::size_t node = 0; node < bytes.size(); ++node) {
    domain_bytes[index(partition.domain_of_node[node])] += bytes[node];
  }
  if (std::ranges::max(domain_bytes) < kFewestRegions * kRegionBytes) {
    return plan;
  }

  const double turn_s = kPacketsPerArcAndTurn * used_arcs / hops_per_second(scenario, routes);
  const Time shortest_border = std::max(from_seconds(turn_s), Time{1});
  NodeGroups groups(scenario.nodes.size());
  for (const LinkSpec& link : scenario.links) {
    if (link.properties.delay < shortest_border &&
        partition.domain_of(link.a) == partition.domain_of(link.b)) {
      groups.join(link.a, link.b);
    }
  }
  for (std::size_t node = 0; node < bytes.size(); ++node) {
    const double own = std::exchange(bytes[node], 0);
    bytes[groups.leader(id_at<NodeId>(node))] += own;
  }

  // Nodes that are listed together mostly lie together, so groups fill the regions in that order.
  std::vector<DomainId> open_part = plan.domain_of_part;
  std::vector<double> filled(partition.domain_count());
  for (std::size_t node = 0; node < bytes.size(); ++node) {
    const std::uint32_t domain = index(partition.domain_of_node[node]);
    const std::uint32_t leader = groups.leader(id_at<NodeId>(node));
    const bool overflows = filled[domain] > kRegionBytes / 2 && bytes[node] > 0 &&
                           filled[domain] + bytes[node] > kRegionBytes;
    if (overflows && domain_bytes[domain] >= kFewestRegions * kRegionBytes) {
      open_part[domain] = id_at<DomainId>(plan.domain_of_part.size());
      plan.domain_of_part.push_back(id_at<DomainId>(domain));
      plan.parts.names.push_back(partition.names[domain]);
      filled[domain] = 0;
    }
    filled[domain] += bytes[node];
    plan.parts.domain_of_node[node] =
        leader == node ? open_part[domain] : plan.parts.domain_of_node[leader];
  }
  const double added =
      crossing_share(scenario, routes, plan.parts) - crossing_share(scenario, routes, partition);
  return added <= kMostCrossingShare ? plan : whole_domains(partition);
}

}  // namespace fedsim
