#pragma once

#include <vector>

#include "common/units/time.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/graph/node_groups.hpp"
#include "coordinator/partition/graph/work_graph.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// What a method is asked to divide.
struct CutProblem {
  const Scenario& scenario;
  /// Each part's share of the work. They add up to 1.
  std::vector<double> shares;
  /// At least as many groups as parts.
  NodeGroups inseparable;
  /// By NodeId, in each phase.
  std::vector<ByPeriod> work;
  /// What it costs to cut each link.
  std::vector<double> link_costs;
};

/// The network with each group of nodes merged into a vertex.
struct MergedNetwork {
  MergedNetwork(const CutProblem& problem, const NodeGroups& groups);

  [[nodiscard]] Parts parts_of_nodes(const Parts& parts_of_vertices) const {
    return parts_of_members(vertex_of_node, parts_of_vertices);
  }

  std::vector<std::uint32_t> vertex_of_node;
  WorkGraph graph;
};

/// A cheap and balanced cut that keeps the groups whole: the part of each node.
[[nodiscard]] Parts cut_between_groups(const CutProblem& problem, const NodeGroups& groups);

/// Shares in proportion to the weights, or equal ones if there are no weights.
[[nodiscard]] std::vector<double> machine_shares(std::size_t count, std::vector<double> weights);

void join_each_as(const Scenario& scenario, NodeGroups& groups);

/// Joins the ends of zero-delay links, as long as more than `least_groups` groups remain.
void join_zero_delay_links(const Scenario& scenario, std::size_t least_groups, NodeGroups& groups);

[[nodiscard]] Parts parts_of(const Partition& partition);

}  // namespace fedsim
