#include "coordinator/runtime/modes/conservative/cut.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"

namespace fedsim {

Cut find_cut(const Scenario& scenario, const Routes& routes, const Partition& partition) {
  Cut cut{std::vector<std::vector<FlowId>>(partition.domain_count())};
  for (std::size_t at = 0; at < scenario.flows.size(); ++at) {
    const auto flow = id_at<FlowId>(at);
    for_each_node_of(scenario, routes, flow, [&](NodeId node) {
      std::vector<FlowId>& flows = cut.flows_of_domain[index(partition.domain_of(node))];
      if (flows.empty() || flows.back() != flow) {
        flows.push_back(flow);
      }
    });
  }
  const auto add_arc = [&](ArcId arc) {
    const DomainId from = partition.domain_of(scenario.tail(arc));
    const DomainId to = partition.domain_of(scenario.head(arc));
    if (from != to) {
      // Sending takes some time, even without delay.
      cut.lookahead = std::min(cut.lookahead, std::max(scenario.properties(arc).delay, Time{1}));
      cut.borders.insert({from, to});
    }
  };
  std::ranges::for_each(routes.arcs, add_arc);
  for (std::size_t arc = 0; scenario.routing && arc < scenario.arc_count(); ++arc) {
    add_arc(id_at<ArcId>(arc));
  }
  return cut;
}

const LinkSpec* find_zero_delay_cut(const Scenario& scenario, const Partition& partition) {
  const auto found = std::ranges::find_if(scenario.links, [&](const LinkSpec& link) {
    return link.properties.delay == Time{} &&
           partition.domain_of(link.a) != partition.domain_of(link.b);
  });
  return found == scenario.links.end() ? nullptr : &*found;
}

void require_lookahead(const Scenario& scenario, const Partition& partition) {
  if (const LinkSpec* link = find_zero_delay_cut(scenario, partition)) {
    throw InputError(fmt::format(
        "the link between '{}' and '{}' has zero delay and joins two domains, which the "
        "conservative mode cannot synchronise; give it a delay, or put both ends in one domain",
        printable(scenario.nodes[index(link->a)].name),
        printable(scenario.nodes[index(link->b)].name)));
  }
}

}  // namespace fedsim
