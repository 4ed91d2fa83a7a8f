#include "scenarios/router_configs/write/frr_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "common/errors/errors.hpp"
#include "scenarios/router_configs/write/config_writer.hpp"

namespace fedsim {
namespace {

/// FRR counts in whole units, within limits.
std::int64_t whole_units(Time time, Time unit, std::int64_t least, std::int64_t most) {
  return std::clamp((time + unit / 2) / unit, least, most);
}

std::string frr_host_name(std::string_view name) {
  const auto is_plain = [](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9');
  };
  std::string host = !name.empty() && is_plain(name[0]) ? "" : "r";
  for (const char letter : name.substr(0, 63)) {
    host += is_plain(letter) || letter == '.' || letter == '_' ? letter : '-';
  }
  return host;
}

std::string optional_words(std::string_view keyword, const std::string& value) {
  return value.empty() ? "" : fmt::format(" {} {}", keyword, value);
}

void write_frr_interfaces(const RouterConfig& router, ConfigWriter& out) {
  // An address is passive only if it is so on all its links.
  std::map<Address, std::size_t> adjacencies;
  for (const Interface& interface : router.interfaces) {
    adjacencies[interface.address] += interface.is_passive ? 0 : 1;
  }
  std::size_t ethernets = 0;
  for (const Interface& interface : router.interfaces) {
    const auto entry = adjacencies.extract(interface.address);
    if (entry.empty()) {
      continue;
    }
    out.line("interface {}", interface.is_loopback ? "lo" : fmt::format("eth{}", ethernets++));
    out.line(" ip address {}/{}", format_address(interface.address), interface.length);
    out.line_if(interface.is_in_igp && interface.igp_cost > 0, " ip ospf cost {}",
                interface.igp_cost);
    out.line_if(interface.is_in_igp && entry.mapped() == 0, " ip ospf passive");
    out.line_if(interface.is_shut_down, " shutdown");
    out.line("exit");
  }
}

void write_redistributions(std::string_view indent, const std::vector<Redistribution>& rules,
                           ConfigWriter& out) {
  for (const Redistribution& rule : rules) {
    out.line("{}redistribute {}{}{}", indent, source_keyword(rule.source),
             optional_words("metric", rule.metric ? std::to_string(*rule.metric) : ""),
             optional_words("route-map", rule.route_map));
  }
}

void write_frr_ospf(const RouterConfig& router, ConfigWriter& out) {
  std::set<Address> members;
  for (const Interface& interface : router.interfaces) {
    if (interface.is_in_igp) {
      members.insert(interface.address);
    }
  }
  if (members.empty() && router.into_igp.empty() && !router.offers_igp_default) {
    return;
  }
  out.line("router ospf");
  out.line_if(router.router_id != Address{}, " ospf router-id {}",
              format_address(router.router_id));
  for (const Address address : members) {
    out.line(" network {}/32 area 0", format_address(address));
  }
  write_redistributions(" ", router.into_igp, out);
  out.line_if(router.offers_igp_default, " default-information originate always");
  out.line("exit");
}

void write_bgp_options(const RouterConfig& router, ConfigWriter& out) {
  const BestPathRules& rules = router.best_path;
  out.line_if(router.router_id != Address{}, " bgp router-id {}", format_address(router.router_id));
  out.line_if(!router.requires_ebgp_policy, " no bgp ebgp-requires-policy");
  out.line_if(!router.checks_networks, " no bgp network import-check");
  out.line_if(!router.has_fast_external_failover, " no bgp fast-external-failover");
  out.line_if(!router.reflects_between_clients, " no bgp client-to-client reflection");
  out.line_if(router.changes_reflected_routes, " bgp route-reflector allow-outbound-policy");
  out.line_if(router.cluster_id != Address{}, " bgp cluster-id {}",
              format_address(router.cluster_id));
  out.line_if(router.confederation != 0, " bgp confederation identifier {}", router.confederation);
  for (const AsNumber peer : router.confederation_peers) {
    out.line(" bgp confederation peers {}", peer);
  }
  out.line_if(rules.default_local_preference != 100, " bgp default local-preference {}",
              rules.default_local_preference);
  out.line_if(rules.ignores_as_path, " bgp bestpath as-path ignore");
  out.line_if(rules.counts_confed_path, " bgp bestpath as-path confed");
  out.line_if(rules.always_compares_med, " bgp always-compare-med");
  out.line_if(rules.has_deterministic_med, " bgp deterministic-med");
  out.line_if(rules.compares_confed_med, " bgp bestpath med confed");
  out.line_if(rules.missing_med_is_worst, " bgp bestpath med missing-as-worst");
  out.line_if(rules.compares_router_id, " bgp bestpath compare-routerid");
}

void write_session_lines(const RouterConfig& router, const NeighborConfig& neighbor,
                         ConfigWriter& out) {
  constexpr std::array kLocalAsWords{"", " no-prepend", " no-prepend replace-as"};
  const NeighborSettings& settings = *neighbor.settings;
  const NeighborSettings usual;
  const std::string start = " neighbor " + format_address(neighbor.address);
  out.line("{} remote-as {}", start,
           neighbor.remote_as == 0 ? "external" : std::to_string(neighbor.remote_as));
  out.line_if(settings.local_as != 0, "{} local-as {}{}", start, settings.local_as,
              kLocalAsWords.at(static_cast<std::size_t>(settings.local_as_mode)));
  out.line_if(neighbor.arc == kNoArc && neighbor.local_address != Address{}, "{} update-source {}",
              start, format_address(neighbor.local_address));
  out.line_if(settings.ebgp_hops > 1 && neighbor.remote_as != router.as_number,
              "{} ebgp-multihop {}", start, settings.ebgp_hops);
  out.line_if(!settings.checks_connected, "{} disable-connected-check", start);
  out.line_if(settings.is_passive, "{} passive", start);
  out.line_if(!settings.offers_capabilities, "{} dont-capability-negotiate", start);
  const bool is_timed = settings.hold > Time{};
  out.line_if(settings.keepalive != usual.keepalive || settings.hold != usual.hold,
              "{} timers {} {}", start,
              is_timed ? whole_units(settings.keepalive, 1s, 1, 65535) : 0,
              is_timed ? whole_units(settings.hold, 1s, 3, 65535) : 0);
  out.line_if(settings.connect_retry != usual.connect_retry, "{} timers connect {}", start,
              whole_units(settings.connect_retry, 1s, 1, 65535));
  out.line_if(settings.mrai != usual.mrai, "{} advertisement-interval {}", start,
              whole_units(settings.mrai, 1s, 0, 600));
  out.line_if(settings.is_shut_down, "{} shutdown", start);
}

void write_filter_lines(const std::string& start, const RouteFilters& filters, std::string_view way,
                        ConfigWriter& out) {
  if (!filters.distribute_list.empty() && !filters.prefix_list.empty()) {
    throw InputError(start +
                     " cannot be written for FRR with both a prefix list and a distribute list");
  }
  out.line_if(!filters.distribute_list.empty(), "  {} distribute-list {} {}", start,
              filters.distribute_list, way);
  out.line_if(!filters.prefix_list.empty(), "  {} prefix-list {} {}", start, filters.prefix_list,
              way);
  out.line_if(!filters.filter_list.empty(), "  {} filter-list {} {}", start, filters.filter_list,
              way);
  out.line_if(!filters.route_map.empty(), "  {} route-map {} {}", start, filters.route_map, way);
}

void write_family_lines(const RouterConfig& router, const NeighborConfig& neighbor,
                        ConfigWriter& out) {
  constexpr std::array kPrivateAsWords{"", "", " all", " replace-AS", " all replace-AS"};
  const NeighborSettings& settings = *neighbor.settings;
  const NeighborSettings usual;
  const std::string start = "neighbor " + format_address(neighbor.address);
  const bool is_external = neighbor.remote_as != router.as_number;
  out.line_if(!is_external && settings.is_reflector_client, "  {} route-reflector-client", start);
  out.line_if(settings.own_next_hop != usual.own_next_hop, "  {} next-hop-self{}", start,
              settings.own_next_hop == NeighborSettings::OwnNextHop::kAlways ? " force" : "");
  out.line_if(is_external && settings.private_as != usual.private_as, "  {} remove-private-AS{}",
              start, kPrivateAsWords.at(static_cast<std::size_t>(settings.private_as)));
  out.line_if(is_external && settings.overrides_as, "  {} as-override", start);
  out.line_if(settings.own_as_allowed > 0, "  {} allowas-in {}", start, settings.own_as_allowed);
  out.line_if(!settings.sends_communities, "  no {} send-community standard", start);
  out.line_if(!settings.sends_large_communities, "  no {} send-community large", start);
  out.line_if(settings.sends_default_route, "  {} default-originate{}", start,
              optional_words("route-map", settings.default_route_map));
  out.line_if(settings.keeps_received_routes, "  {} soft-reconfiguration inbound", start);
  out.line_if(settings.weight > 0, "  {} weight {}", start, settings.weight);
  out.line_if(settings.most_prefixes > 0, "  {} maximum-prefix {}", start, settings.most_prefixes);
  out.line_if(settings.keeps_as_path || settings.keeps_next_hop || settings.keeps_med,
              "  {} attribute-unchanged{}{}{}", start, settings.keeps_as_path ? " as-path" : "",
              settings.keeps_next_hop ? " next-hop" : "", settings.keeps_med ? " med" : "");
  write_filter_lines(start, settings.in, "in", out);
  write_filter_lines(start, settings.out, "out", out);
  out.line_if(!settings.unsuppress_map.empty(), "  {} unsuppress-map {}", start,
              settings.unsuppress_map);
  out.line_if(!settings.is_activated, "  no {} activate", start);
}

void write_frr_bgp(const RouterConfig& router, ConfigWriter& out) {
  out.line("router bgp {}", router.as_number);
  write_bgp_options(router, out);
  for (const NeighborConfig& neighbor : router.neighbors) {
    write_session_lines(router, neighbor, out);
  }
  out.line(" address-family ipv4 unicast");
  for (const AnnouncedNetwork& network : router.networks) {
    out.line("  network {}{}", format_prefix(network.prefix),
             optional_words("route-map", network.route_map));
  }
  for (const Aggregate& aggregate : router.aggregates) {
    out.line(
        "  aggregate-address {}{}{}{}{}{}", format_prefix(aggregate.prefix),
        aggregate.has_as_set ? " as-set" : "", aggregate.is_summary_only ? " summary-only" : "",
        optional_words("route-map", aggregate.route_map),
        optional_words("origin", aggregate.origin ? origin_keyword(*aggregate.origin) : ""),
        optional_words("suppress-map", aggregate.is_summary_only ? "" : aggregate.suppress_map));
  }
  write_redistributions("  ", router.into_bgp, out);
  if (const auto& damping = router.damping) {
    out.line("  bgp dampening {} {} {} {}", whole_units(damping->half_life, 60s, 1, 45),
             damping->reuse, damping->suppress, whole_units(damping->longest, 60s, 1, 255));
  }
  out.line_if(router.external_distance != 20 || router.internal_distance != 200,
              "  distance bgp {} {} 200", router.external_distance, router.internal_distance);
  for (const NeighborConfig& neighbor : router.neighbors) {
    write_family_lines(router, neighbor, out);
  }
  out.line(" exit-address-family");
  out.line("exit");
}

}  // namespace

std::string write_frr_config(const RouterConfig& router, std::string_view name) {
  ConfigWriter out;
  out.line("frr defaults traditional");
  out.line("hostname {}", frr_host_name(name));
  out.line_if(router.as_number == 0 && router.router_id != Address{}, "ip router-id {}",
              format_address(router.router_id));
  out.line_if(router.resolves_by_default_route, "ip nht resolve-via-default");
  write_frr_interfaces(router, out);
  for (const StaticRoute& route : router.static_routes) {
    out.line("ip route {} {}{}{}", format_prefix(route.prefix),
             route.gateway == Address{} ? "blackhole" : format_address(route.gateway),
             optional_words("tag", route.tag == 0 ? "" : std::to_string(route.tag)),
             route.distance > 1 ? fmt::format(" {}", route.distance) : "");
  }
  // Before BGP, so that no route passes a session before its policy is there.
  write_frr_policy(lower_policy_for_frr(*router.policy), out);
  write_frr_ospf(router, out);
  if (router.as_number != 0) {
    write_frr_bgp(router, out);
  }
  return std::move(out).text();
}

}  // namespace fedsim
