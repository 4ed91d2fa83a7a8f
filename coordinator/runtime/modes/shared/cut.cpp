#include "coordinator/runtime/modes/shared/cut.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "domain_sim/slice/routed_slices.hpp"
#include "domain_sim/slice/slice_builder.hpp"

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
      const Time delay = std::max(scenario.properties(arc).delay, Time{1});
      Time& shortest = cut.borders.try_emplace({from, to}, delay).first->second;
      shortest = std::min(shortest, delay);
    }
  };
  std::ranges::for_each(routes.arcs, add_arc);
  for (std::size_t arc = 0; scenario.routing && arc < scenario.arc_count(); ++arc) {
    add_arc(id_at<ArcId>(arc));
  }
  return cut;
}

Schedule schedule_of(const Cut& cut) {
  // Where packets go one way only, the sender still stays within so many windows of the receiver,
  // or its mail would pile up.
  constexpr int kMostWindowsAhead = 8;
  Schedule schedule;
  for (const auto& [ends, delay] : cut.borders) {
    schedule.grain = std::min(schedule.grain, delay);
    schedule.lookaheads.push_back({ends.first, ends.second, delay});
    if (!cut.borders.contains({ends.second, ends.first})) {
      schedule.lookaheads.push_back(
          {ends.second, ends.first,
           std::max(delay, kMostWindowsAhead * std::min(delay, kMaxTime / kMostWindowsAhead))});
    }
  }
  return schedule;
}

void cut_exact_slices(const Scenario& scenario, const Routes& routes, const Partition& parts,
                      const Cut& cut, const std::function<void(Slice)>& take,
                      const std::vector<bool>& is_wanted) {
  if (scenario.routing) {
    for (Slice& slice : cut_routed_slices(scenario, plan_routing(scenario), RoutedWork::kAll,
                                          parts.domain_of_node, parts.domain_count())) {
      take(std::move(slice));
    }
    return;
  }
  SliceBuilder builder(scenario, routes, parts.domain_of_node);
  for (std::size_t at = 0; at < parts.domain_count(); ++at) {
    if (is_wanted.empty() || is_wanted[at]) {
      const auto part = id_at<DomainId>(at);
      builder.begin(part, Border::kMailbox, cut.flows_of_domain[at].size());
      for (const FlowId flow : cut.flows_of_domain[at]) {
        builder.add_flow(flow, FlowRole::kHome, part);
      }
      take(builder.finish());
    }
  }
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
