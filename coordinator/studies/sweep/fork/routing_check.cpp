#include "coordinator/studies/sweep/fork/routing_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "common/wire/codec.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {
namespace {

struct RouterDifference {
  Time at{};
  NodeId node{};
};

/// The first item in which two lists differ, if it comes before the end.
template <class Item>
const Item* first_difference_before(const std::vector<Item>& a, const std::vector<Item>& b,
                                    Time end, const auto& time_of, const auto& is_same) {
  for (std::size_t at = 0;; ++at) {
    const Time in_a = at < a.size() ? time_of(a[at]) : kNever;
    const Time in_b = at < b.size() ? time_of(b[at]) : kNever;
    if (std::min(in_a, in_b) >= end) {
      return nullptr;
    }
    if (in_a != in_b || !is_same(a[at], b[at])) {
      return in_a < in_b ? &a[at] : &b[at];
    }
  }
}

/// Configurations have no equality, but they can be sent as orders.
std::string bytes_of_configs(const RoutedPart& part) {
  std::vector<TimedOrder> orders;
  orders.reserve(part.routers.size());
  for (const auto& config : part.routers) {
    orders.push_back({.order = Reconfigure{config}});
  }
  return encode(orders);
}

/// A plan has entries only for nodes that packets can reach at some time. So one that the other
/// plan lacks is not used before the first difference in those that both have.
std::optional<RouterDifference> first_table_difference(const RoutedPart& a, const RoutedPart& b,
                                                       Time end) {
  using Changes = std::vector<ForwardingChange>;
  std::map<std::pair<NodeId, Prefix>, std::pair<Changes, Changes>> entries;
  for (const ForwardingChange& change : a.forwarding) {
    entries[{change.node, change.prefix}].first.push_back(change);
  }
  for (const ForwardingChange& change : b.forwarding) {
    entries[{change.node, change.prefix}].second.push_back(change);
  }
  std::optional<RouterDifference> first;
  for (const auto& [key, both] : entries) {
    if (both.first.empty() || both.second.empty()) {
      continue;
    }
    if (const ForwardingChange* change = first_difference_before(
            both.first, both.second, first ? first->at : end,
            [](const ForwardingChange& each) { return each.at; }, std::equal_to<>())) {
      first = {change->at, change->node};
    }
  }
  return first;
}

bool has_same_addresses(const RoutedPart& a, const RoutedPart& b) {
  const auto addresses = [](const FlowEnds& ends) {
    return std::pair(ends.addresses.to, ends.addresses.from);
  };
  return a.destinations == b.destinations &&
         std::ranges::equal(a.flow_ends, b.flow_ends, {}, addresses, addresses);
}

std::optional<std::string> changing_routes_obstacle(const Scenario& scenario, const RoutedPart& a,
                                                    const RoutedPart& b, Time end) {
  if (bytes_of_configs(a) != bytes_of_configs(b) ||
      a.sends_every_keepalive != b.sends_every_keepalive) {
    return "the routers are configured differently from the start";
  }
  if (!has_same_addresses(a, b)) {
    return "the addresses of flows and sessions are laid down at the start";
  }
  if (a.recording.logged_routers != b.recording.logged_routers ||
      a.recording.dumped_routers != b.recording.dumped_routers) {
    return "other routers are recorded from the start";
  }
  std::optional<RouterDifference> difference = first_table_difference(a, b, end);
  if (const TimedOrder* order = first_difference_before(
          a.orders, b.orders, end, [](const TimedOrder& each) { return each.at; },
          [](const TimedOrder& x, const TimedOrder& y) {
            return encode(std::vector{x}) == encode(std::vector{y});
          })) {
    difference = {order->at, order->router};
  }
  if (difference) {
    return fmt::format("the routing of '{}' differs at {}",
                       printable(scenario.nodes[index(difference->node)].name),
                       format_time(difference->at));
  }
  if (const Time* time = first_difference_before(a.recording.event_times, b.recording.event_times,
                                                 end, std::identity(), std::equal_to<>())) {
    return "only one of them has an event at " + format_time(*time);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> routing_obstacle(const Scenario& scenario, const Slice& a,
                                            const Slice& b, Time end) {
  if (a.routed && b.routed) {
    return changing_routes_obstacle(scenario, *a.routed, *b.routed, end);
  }
  if (a.routed || b.routed) {
    return "routes can change in only one of them";
  }
  const auto hops = [](const SliceFlow& flow) { return std::pair(flow.forward_hops, flow.hops); };
  if (a.hop_arcs != b.hop_arcs ||
      !std::ranges::equal(a.arcs, b.arcs, {}, &SliceArc::id, &SliceArc::id) ||
      !std::ranges::equal(a.flows, b.flows, {}, hops, hops)) {
    return "the paths of the flows are laid down at the start";
  }
  return std::nullopt;
}

}  // namespace fedsim
