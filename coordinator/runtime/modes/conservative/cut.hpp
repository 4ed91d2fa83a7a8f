#pragma once

#include <set>
#include <utility>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Calls `visit` with each node on a flow's round trip; a node may come twice.
void for_each_node_of(const Scenario& scenario, const Routes& routes, FlowId flow, auto visit) {
  visit(scenario.flows[index(flow)].to);
  for (const ArcId arc : routes.round_trip(flow)) {
    visit(scenario.tail(arc));
  }
}

/// How a partition divides the flows.
struct Cut {
  std::vector<std::vector<FlowId>> flows_of_domain;
  /// The delay of the shortest cut link that may carry packets; kMaxTime if none does.
  Time lookahead = kMaxTime;
  /// From the first of each pair, packets go to the second.
  std::set<std::pair<DomainId, DomainId>> borders;
};

[[nodiscard]] Cut find_cut(const Scenario& scenario, const Routes& routes,
                           const Partition& partition);

/// The first link without delay that joins two domains, or null.
[[nodiscard]] const LinkSpec* find_zero_delay_cut(const Scenario& scenario,
                                                  const Partition& partition);
/// Throws InputError if a link without delay joins two domains, which would leave no window.
void require_lookahead(const Scenario& scenario, const Partition& partition);

}  // namespace fedsim
