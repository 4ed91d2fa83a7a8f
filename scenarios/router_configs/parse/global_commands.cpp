#include "common/errors/errors.hpp"
#include "common/text/strings.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

void read_static_next_hop(ConfigLine& line, StaticRouteKey& route) {
  if (line.take_exactly("blackhole") || line.take_exactly("reject")) {
    return;
  }
  if (!line.sees_address()) {
    route.interface = line.interface_name();
  }
  if (line.sees_address()) {
    route.gateway = line.address();
  }
  if (lower_case(route.interface) == "null0" || line.take_exactly("null0")) {
    route = {route.prefix};
  }
}

void remove_static_routes(RouterDraft& router, const StaticRouteKey& route, bool has_next_hop) {
  auto known = router.static_routes.lower_bound({route.prefix, Address{}, "", 0});
  while (known != router.static_routes.end() && known->first.prefix == route.prefix) {
    const bool is_meant = !has_next_hop || (known->first.gateway == route.gateway &&
                                            known->first.interface == route.interface);
    known = is_meant ? router.static_routes.erase(known) : std::next(known);
  }
}

void read_static_route(ConfigLine& line) {
  if (line.take_exactly("vrf") || line.take_exactly("static") || line.take_exactly("profile")) {
    line.skip();
    return;
  }
  StaticRouteKey route{line.prefix()};
  const bool has_next_hop = !line.is_no || line.left() > 0;
  if (has_next_hop) {
    read_static_next_hop(line, route);
  }
  std::uint32_t tag = 0;
  while (line.left() > 0) {
    if (line.sees_number()) {
      route.distance = static_cast<std::uint8_t>(line.number(1, 255));
    } else if (line.take("tag")) {
      tag = line.number(1);
    } else if (line.take_exactly("vrf") || line.take_exactly("table")) {
      line.skip();
      return;
    } else if (line.take("name") ||
               line.router.find_interface(std::string(line.peek())) != nullptr) {
      line.advance();  // A name means nothing, and the gateway implies the interface.
    } else {
      throw UnsupportedLine("");
    }
  }
  // The same next hop again replaces the route.
  remove_static_routes(line.router, route, has_next_hop);
  if (!line.is_no) {
    line.router.static_routes[route] = {tag, line.place};
  }
}

void read_global_router_id(ConfigLine& line) {
  const Address id = line.is_no ? Address{} : line.address();
  if (line.take("vrf")) {
    line.skip();
  } else {
    line.router.router_id = id;
  }
}

void refuse_routing_protocol(ConfigLine& line) {
  line.section = {ConfigSection::Kind::kForeign, std::string(line.keywords)};
  unsupported_command(line);
}

void read_ip_routing(ConfigLine& line) {
  if (line.is_no) {
    throw UnsupportedLine("");
  }
}

}  // namespace

const ConfigCommands& global_commands() {
  static const ConfigCommands commands{
      {"interface", open_interface_section},
      {"router bgp", open_bgp_section},
      {"router ospf", [](ConfigLine& line) { open_igp_section(line, IgpKind::kOspf); }},
      {"router isis", [](ConfigLine& line) { open_igp_section(line, IgpKind::kIsis); }},
      {"router rip", [](ConfigLine& line) { open_igp_section(line, IgpKind::kRip); }},
      {"router", refuse_routing_protocol},
      {"route-map", open_route_map_clause},
      {"ip route", read_static_route},
      {"router-id|ip router-id", read_global_router_id},
      {"ip nht resolve-via-default",
       [](ConfigLine& line) { line.router.resolves_by_default_route = !line.is_no; }},
      {"ip routing", read_ip_routing},
      {"frr version|frr defaults", [](ConfigLine& line) { line.advance(line.left()); }},
      {"ip protocol|ip nht|ip import-table|ip default-network|ip local policy|"
       "bgp graceful-shutdown|bgp community alias",
       unsupported_command},
      {"bgp update-delay|bgp route-map delay-timer|bgp suppress-fib-pending",
       approximated_command("this delay is not simulated")},
      {"router ospf6|router ospfv3|router ripng|router pim|router pim6|router zebra|ipv6 router|"
       "vrf|ip vrf|line|key chain|bfd|mpls ldp|rpki|segment-routing|nexthop-group|pbr-map",
       skip_section},
      {"hostname|password|enable|log|debug|service|banner|configure|write|agentx|username|"
       "domainname|ip forwarding|ipv6|mac access-list|zebra|bgp multiple-instance|bgp config-type|"
       "bgp no-rib|bgp send-extra-data|bgp session-dscp|bgp extcommunity-list|bgp "
       "input-queue-limit|"
       "bgp output-queue-limit|ip bgp-community",
       skip_command},
  };
  return commands;
}

}  // namespace fedsim
