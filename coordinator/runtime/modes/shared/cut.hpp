#pragma once

#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "domain_sim/messages/schedule.hpp"
#include "domain_sim/slice/slice.hpp"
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
  /// From the first of each pair packets may go to the second, over no shorter link than this.
  std::map<std::pair<DomainId, DomainId>, Time> borders;
};

[[nodiscard]] Cut find_cut(const Scenario& scenario, const Routes& routes,
                           const Partition& partition);

/// With the lookaheads of all borders.
[[nodiscard]] Schedule schedule_of(const Cut& cut);

/// Calls `take` with the slice of each part of an exact run, in order. If `is_wanted` is given, it
/// picks among those whose paths are fixed.
void cut_exact_slices(const Scenario& scenario, const Routes& routes, const Partition& parts,
                      const Cut& cut, const std::function<void(Slice)>& take,
                      const std::vector<bool>& is_wanted = {});

/// The first link without delay that joins two domains, or null.
[[nodiscard]] const LinkSpec* find_zero_delay_cut(const Scenario& scenario,
                                                  const Partition& partition);
/// Throws InputError if a link without delay joins two domains, which would leave no window.
void require_lookahead(const Scenario& scenario, const Partition& partition);

}  // namespace fedsim
