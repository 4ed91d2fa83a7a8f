#include "coordinator/partition/methods/flow_graph.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "coordinator/partition/graph/metis_cut.hpp"
#include "coordinator/partition/graph/refine_cut.hpp"

namespace fedsim {
namespace {

/// Idle links that meet are joined at no cost, which is enough to keep them near each other.
void join_links_that_meet(const Scenario& scenario, std::vector<WorkGraph::Join>& joins) {
  constexpr std::uint32_t kNoLink = UINT32_MAX;
  std::vector<std::uint32_t> last_link(scenario.nodes.size(), kNoLink);
  for (std::uint32_t link = 0; link < scenario.links.size(); ++link) {
    for (const NodeId end : {scenario.links[link].a, scenario.links[link].b}) {
      if (const std::uint32_t last = std::exchange(last_link[index(end)], link); last != kNoLink) {
        joins.push_back({last, link, 0});
      }
    }
  }
}

WorkGraph graph_of_links(const Scenario& scenario, const Routes& routes,
                         std::span<const double> flow_packets) {
  std::vector<ByPeriod> traffic(scenario.links.size(), ByPeriod{{1}});
  std::vector<WorkGraph::Join> joins;
  for (std::size_t flow = 0; flow < flow_packets.size(); ++flow) {
    const auto path = routes.path(id_at<FlowId>(flow), Direction::kForward);
    auto previous = static_cast<std::uint32_t>(link_of(path.front()));
    for (const ArcId arc : path) {
      const auto link = static_cast<std::uint32_t>(link_of(arc));
      traffic[link].amounts[0] += flow_packets[flow];
      joins.push_back({std::exchange(previous, link), link, flow_packets[flow]});
    }
  }
  join_links_that_meet(scenario, joins);
  return {std::move(traffic), joins};
}

/// Puts each vertex of the network into the part that holds most of its links' traffic.
Parts follow_busiest_links(const CutProblem& problem, const MergedNetwork& merged,
                           const WorkGraph& links, const Parts& link_parts) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, double> traffic_by_vertex_and_part;
  for (std::uint32_t link = 0; link < links.size(); ++link) {
    for (const NodeId end : {problem.scenario.links[link].a, problem.scenario.links[link].b}) {
      traffic_by_vertex_and_part[{merged.vertex_of_node[index(end)], link_parts[link]}] +=
          links.work(link).total();
    }
  }
  Parts parts(merged.graph.size());
  std::vector<double> most(parts.size());
  for (const auto& [key, traffic] : traffic_by_vertex_and_part) {
    if (const auto [vertex, part] = key; traffic > most[vertex]) {
      most[vertex] = traffic;
      parts[vertex] = part;
    }
  }
  return parts;
}

}  // namespace

Parts cut_flow_graph(const CutProblem& problem, const Routes& routes,
                     std::span<const double> flow_packets) {
  if (problem.scenario.links.size() < problem.shares.size()) {
    return cut_between_groups(problem, problem.inseparable);
  }
  const WorkGraph links = graph_of_links(problem.scenario, routes, flow_packets);
  const MergedNetwork merged(problem, problem.inseparable);
  Parts parts = follow_busiest_links(problem, merged, links, metis_cut(links, problem.shares));
  refine_cut(merged.graph, problem.shares, parts);
  tighten_cut(merged.graph, problem.shares, parts);
  return merged.parts_of_nodes(parts);
}

}  // namespace fedsim
