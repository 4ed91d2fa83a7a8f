#include "scenarios/load/routing/end_points.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "scenarios/load/routing/announced_space.hpp"

namespace fedsim {
namespace {

/// In made-up networks a host's link is a part of its AS's prefix. Beside configurations it is
/// announced by itself, and must not be too long for their filters.
constexpr unsigned kAsHostLinkLength = 31;
constexpr unsigned kConfiguredHostLinkLength = 24;

bool runs_link_state(const RouterConfig& router) {
  return std::ranges::any_of(router.interfaces, &Interface::is_in_igp);
}

class EndPointAddresser {
 public:
  EndPointAddresser(RoutingDraft& draft, AddressPool& pool)
      : draft_(draft),
        scenario_(draft.scenario),
        is_configured_(!draft.source.configs.empty()),
        space_(draft, pool),
        addresses_(scenario_.nodes.size()) {}

  void attach_hosts() {
    std::vector<bool> is_host(draft_.routers.size());
    std::transform(draft_.routers.begin(), draft_.routers.end(), is_host.begin(),
                   std::logical_not{});
    std::size_t idle_links = 0;
    for (std::size_t position = 0; position < scenario_.links.size(); ++position) {
      const LinkSpec& link = scenario_.links[position];
      const bool a_is_host = is_host[index(link.a)];
      const bool b_is_host = is_host[index(link.b)];
      if (a_is_host != b_is_host && !draft_.routers[index(a_is_host ? link.a : link.b)]) {
        attach(arc_of(position, a_is_host));
      } else if (a_is_host || b_is_host) {
        ++idle_links;
      }
    }
    if (const auto lone = std::ranges::find(draft_.routers, nullptr);
        lone != draft_.routers.end()) {
      throw InputError(
          fmt::format("'{}' is not a router{}, so it is a host, and needs a link to a router",
                      printable(scenario_.nodes[lone - draft_.routers.begin()].name),
                      draft_.source.made_nodes > 0 ? "" : " with an 'as'"));
    }
    if (idle_links > 0) {
      draft_.reading.assumptions.push_back(fmt::format(
          "A host uses only its first link to a router, so {} of the links carry nothing.",
          idle_links));
    }
  }

  void address_flows() {
    const std::map<FlowId, Address>& stated = draft_.source.stated_addresses;
    draft_.spec.flow_addresses.reserve(scenario_.flows.size());
    for (std::size_t position = 0; position < scenario_.flows.size(); ++position) {
      const FlowSpec& flow = scenario_.flows[position];
      const auto own = stated.find(id_at<FlowId>(position));
      // Nothing is sent back to a UDP source, so it needs no announcement.
      draft_.spec.flow_addresses.push_back(
          {own != stated.end() ? own->second : address_of(flow.to),
           flow.traffic.uses_tcp() ? address_of(flow.from) : router(flow.from).router_id});
    }
    space_.add_notes();
  }

 private:
  RouterConfig& router(NodeId node) { return *draft_.routers[index(node)]; }

  void attach(ArcId to_host) {
    const NodeId gateway = scenario_.tail(to_host);
    const NodeId host = scenario_.head(to_host);
    const Prefix subnet = is_configured_
                              ? space_.announce_subnet(gateway, kConfiguredHostLinkLength)
                              : space_.take_in_as(gateway, kAsHostLinkLength);
    const Address near = address_after(subnet.network, is_configured_ ? 1 : 0);
    const Address own = address_after(near, 1);
    const bool is_in_igp = runs_link_state(router(gateway));
    router(gateway).interfaces.push_back({.address = near,
                                          .far_address = own,
                                          .arc = to_host,
                                          .length = subnet.length,
                                          .is_in_igp = is_in_igp,
                                          .is_passive = is_in_igp});
    draft_.routers[index(host)] =
        std::make_shared<RouterConfig>(RouterConfig{.router_id = own,
                                                    .interfaces = {{.address = own,
                                                                    .far_address = near,
                                                                    .arc = opposite(to_host),
                                                                    .length = subnet.length}},
                                                    .static_routes = {{.gateway = near}},
                                                    .policy = no_policy_});
    addresses_[index(host)] = own;
  }

  Address address_of(NodeId node) {
    std::optional<Address>& known = addresses_[index(node)];
    if (!known) {
      known = is_configured_
                  ? configured_address(node)
                  : add_loopback(node, space_.take_in_as(node, Prefix::kHostLength).network);
    }
    return *known;
  }

  Address configured_address(NodeId node) {
    if (const std::optional<Address> address = space_.announced_address_of(node)) {
      return *address;
    }
    if (draft_.speaks_bgp(node)) {
      return add_loopback(node, address_after(space_.make_up_prefix(node).network, 1));
    }
    space_.count_unannounced(node);
    const std::vector<Interface>& interfaces = router(node).interfaces;
    const auto best = std::ranges::max_element(interfaces, {}, [](const Interface& interface) {
      return std::pair(interface.is_in_igp, interface.is_loopback);
    });
    return best != interfaces.end() ? best->address : router(node).router_id;
  }

  Address add_loopback(NodeId node, Address address) {
    router(node).interfaces.push_back(
        {.address = address, .is_in_igp = runs_link_state(router(node)), .is_loopback = true});
    return address;
  }

  RoutingDraft& draft_;
  const Scenario& scenario_;
  bool is_configured_;
  AnnouncedSpace space_;
  std::vector<std::optional<Address>> addresses_;  // By node.
  std::shared_ptr<const Policy> no_policy_ = std::make_shared<const Policy>();
};

}  // namespace

void address_end_points(RoutingDraft& draft, AddressPool& pool) {
  EndPointAddresser addresser(draft, pool);
  addresser.attach_hosts();
  addresser.address_flows();
}

}  // namespace fedsim
