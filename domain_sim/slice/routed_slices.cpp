#include "domain_sim/slice/routed_slices.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {
namespace {

std::vector<Address> routed_destinations(const RoutingSpec& routing, const RoutingPlan& plan) {
  std::vector<Address> addresses;
  for (const FlowAddresses& flow : plan.flow_addresses) {
    addresses.insert(addresses.end(), {flow.to, flow.from});
  }
  const auto add_sessions = [&](const RouterConfig& router) {
    for (const NeighborConfig& neighbor : router.neighbors) {
      if (neighbor.peer != kNoNode && neighbor.arc == kNoArc) {
        addresses.push_back(neighbor.address);
      }
    }
  };
  for (const auto& router : routing.routers) {
    add_sessions(*router);
  }
  for (const TimedOrder& timed : routing.orders) {
    if (const auto* change = std::get_if<Reconfigure>(&timed.order)) {
      add_sessions(*change->config);
    }
  }
  std::ranges::sort(addresses);
  addresses.erase(std::unique(addresses.begin(), addresses.end()), addresses.end());
  return addresses;
}

class RoutedCutter {
 public:
  RoutedCutter(const Scenario& scenario, std::span<const DomainId> domain_of_node,
               std::size_t domains)
      : scenario_(scenario), domain_of_node_(domain_of_node), slices_(domains), parts_(domains) {}

  std::vector<Slice> cut(RoutingPlan plan, RoutedWork work) {
    add_nodes();
    add_links(plan);
    if (work == RoutedWork::kAll) {
      add_flows(plan);
    }
    for (TimedOrder& order : plan.orders) {
      parts_[domain_of(order.router)].orders.push_back(std::move(order));
    }
    for (const ForwardingChange& change : plan.forwarding) {
      parts_[domain_of(change.node)].forwarding.push_back(change);
    }
    add_settings(plan, work);
    return std::move(slices_);
  }

 private:
  [[nodiscard]] std::uint32_t domain_of(NodeId node) const {
    return domain_of_node_.empty() ? 0 : index(domain_of_node_[index(node)]);
  }

  /// Calls `visit` once with the domain of each end.
  void for_both(NodeId a, NodeId b, const auto& visit) const {
    visit(domain_of(a));
    if (domain_of(b) != domain_of(a)) {
      visit(domain_of(b));
    }
  }

  void add_nodes() {
    for (std::size_t node = 0; node < scenario_.nodes.size(); ++node) {
      RoutedPart& part = parts_[domain_of(id_at<NodeId>(node))];
      part.nodes.push_back(id_at<NodeId>(node));
      if (scenario_.routing->has_bgp()) {
        part.routers.push_back(scenario_.routing->routers[node]);
      }
    }
  }

  void add_links(const RoutingPlan& plan) {
    std::vector<std::size_t> arc_counts(slices_.size());
    for (const LinkSpec& link : scenario_.links) {
      for_both(link.a, link.b, [&](std::uint32_t domain) { arc_counts[domain] += 2; });
    }
    for (std::size_t domain = 0; domain < slices_.size(); ++domain) {
      slices_[domain].arcs.reserve(arc_counts[domain]);
      parts_[domain].heads.reserve(arc_counts[domain]);
    }
    for (std::uint32_t link = 0; link < scenario_.links.size(); ++link) {
      const auto outages = plan.outages.find(link);
      const bool can_fail = outages != plan.outages.end();
      for_both(scenario_.links[link].a, scenario_.links[link].b, [&](std::uint32_t domain) {
        add_arc(domain, arc_of(link, false), can_fail);
        add_arc(domain, arc_of(link, true), can_fail);
        if (can_fail) {
          slices_[domain].outages.insert(*outages);
        }
      });
    }
  }

  void add_arc(std::uint32_t domain, ArcId arc, bool can_fail) {
    const std::uint32_t owner = domain_of(scenario_.tail(arc));
    const NodeId head = scenario_.head(arc);
    slices_[domain].arcs.push_back({.id = arc,
                                    .owner = id_at<DomainId>(owner),
                                    .is_simulated = owner == domain,
                                    .can_fail = can_fail,
                                    .link = scenario_.properties(arc)});
    parts_[domain].heads.push_back({head, id_at<DomainId>(domain_of(head))});
  }

  void add_flows(const RoutingPlan& plan) {
    for (std::size_t at = 0; at < scenario_.flows.size(); ++at) {
      const FlowSpec& flow = scenario_.flows[at];
      const auto id = id_at<FlowId>(at);
      for_both(flow.from, flow.to, [&](std::uint32_t domain) {
        slices_[domain].flows.push_back({.traffic = scenario_.traffic_of(id),
                                         .id = id,
                                         .home = id_at<DomainId>(domain),
                                         .destination = id_at<DomainId>(domain_of(flow.to))});
        parts_[domain].flow_ends.push_back({flow.from, flow.to, plan.flow_addresses[at]});
      });
    }
  }

  void add_settings(const RoutingPlan& plan, RoutedWork work) {
    const RoutingSpec& routing = *scenario_.routing;
    const std::vector<Address> destinations =
        routing.has_bgp() ? routed_destinations(routing, plan) : std::vector<Address>{};
    RecordingPlan recording{.logged_routers = routing.logged_routers,
                            .dumped_routers = routing.dumped_routers};
    std::ranges::transform(routing.events, std::back_inserter(recording.event_times),
                           &NamedEvent::at);
    for (std::size_t domain = 0; domain < slices_.size(); ++domain) {
      RoutedPart& part = parts_[domain];
      part.destinations = destinations;
      part.recording = recording;
      part.sends_every_keepalive = routing.sends_every_keepalive;
      part.network_has_flows = !scenario_.flows.empty();
      part.reports_forwarding = work == RoutedWork::kRoutersAlone && part.network_has_flows;

      Slice& slice = slices_[domain];
      slice.domain = id_at<DomainId>(domain);
      slice.border = domain_of_node_.empty() ? Border::kNone : Border::kMailbox;
      slice.seed = scenario_.seed;
      slice.duration = scenario_.duration;
      slice.routed = std::make_shared<const RoutedPart>(std::move(part));
    }
  }

  const Scenario& scenario_;
  std::span<const DomainId> domain_of_node_;
  std::vector<Slice> slices_;
  std::vector<RoutedPart> parts_;
};

}  // namespace

std::vector<Slice> cut_routed_slices(const Scenario& scenario, RoutingPlan plan, RoutedWork work,
                                     std::span<const DomainId> domain_of_node,
                                     std::size_t domains) {
  return RoutedCutter(scenario, domain_of_node, domains).cut(std::move(plan), work);
}

}  // namespace fedsim
