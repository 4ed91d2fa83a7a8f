#include "coordinator/partition/methods/cut_problem.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "coordinator/partition/graph/metis_cut.hpp"
#include "coordinator/partition/graph/refine_cut.hpp"

namespace fedsim {
namespace {

std::vector<WorkGraph::Join> joins_between_groups(const CutProblem& problem, const Parts& groups) {
  std::vector<WorkGraph::Join> joins;
  joins.reserve(problem.link_costs.size());
  for (std::size_t at = 0; at < problem.link_costs.size(); ++at) {
    const LinkSpec& link = problem.scenario.links[at];
    joins.push_back({groups[index(link.a)], groups[index(link.b)], problem.link_costs[at]});
  }
  return joins;
}

}  // namespace

MergedNetwork::MergedNetwork(const CutProblem& problem, const NodeGroups& groups)
    : vertex_of_node(groups.numbered()),
      graph(work_by_part(problem.work, vertex_of_node, groups.count()),
            joins_between_groups(problem, vertex_of_node)) {}

Parts cut_between_groups(const CutProblem& problem, const NodeGroups& groups) {
  const MergedNetwork merged(problem, groups);
  Parts parts = metis_cut(merged.graph, problem.shares);
  refine_cut(merged.graph, problem.shares, parts);
  return merged.parts_of_nodes(parts);
}

std::vector<double> machine_shares(std::size_t count, std::vector<double> weights) {
  weights.resize(count, 1);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) {
    weight /= total;
  }
  return weights;
}

void join_each_as(const Scenario& scenario, NodeGroups& groups) {
  std::map<std::uint32_t, NodeId> first_nodes;
  for (std::size_t at = 0; at < scenario.nodes.size(); ++at) {
    if (const std::uint32_t number = scenario.nodes[at].as_number; number != 0) {
      const auto node = id_at<NodeId>(at);
      groups.join(node, first_nodes.try_emplace(number, node).first->second);
    }
  }
}

void join_zero_delay_links(const Scenario& scenario, std::size_t least_groups, NodeGroups& groups) {
  for (const LinkSpec& link : scenario.links) {
    if (link.properties.delay == Time{} && groups.count() > least_groups) {
      groups.join(link.a, link.b);
    }
  }
}

Parts parts_of(const Partition& partition) {
  Parts parts(partition.domain_of_node.size());
  std::ranges::transform(partition.domain_of_node, parts.begin(), index<DomainId>);
  return parts;
}

}  // namespace fedsim
