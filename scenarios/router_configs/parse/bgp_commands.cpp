#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/strings.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

ConfigAction router_switch(bool RouterConfig::*option) {
  return [option](ConfigLine& line) { line.router.bgp.plain.*option = !line.is_no; };
}

ConfigAction best_path_switch(bool BestPathRules::*rule) {
  return [rule](ConfigLine& line) { line.router.bgp.plain.best_path.*rule = !line.is_no; };
}

void read_address_family(ConfigLine& line) {
  const std::string family = lower_case(line.peek());
  const bool is_ours =
      line.take("ipv4") && (line.left() == 0 || (line.take("unicast") && line.left() == 0));
  line.section = {is_ours ? ConfigSection::Kind::kBgpIpv4 : ConfigSection::Kind::kBgpOtherFamily,
                  "address-family " + family};
  line.advance(line.left());
}

void read_announced_network(ConfigLine& line) {
  AnnouncedNetwork network{line.prefix(true)};
  if (line.is_no) {
    line.router.bgp.networks.erase(network.prefix);
    return;
  }
  if (line.take("route-map")) {
    network.route_map = line.reference(PolicyKind::kRouteMap);
  }
  if (line.take("backdoor")) {
    throw UnsupportedLine("");
  }
  line.router.bgp.networks[network.prefix] = network;
}

void read_aggregate(ConfigLine& line) {
  Aggregate aggregate{line.prefix()};
  if (line.is_no) {
    line.router.bgp.aggregates.erase(aggregate.prefix);
    return;
  }
  if (aggregate.prefix.length == Prefix::kHostLength) {
    line.approximate("a router refuses a /32, so the line is ignored");
    return;
  }
  while (line.left() > 0) {
    if (line.take("as-set")) {
      aggregate.has_as_set = true;
    } else if (line.take("summary-only")) {
      aggregate.is_summary_only = true;
    } else if (line.take("origin")) {
      aggregate.origin = line.origin();
    } else if (line.take("route-map") || line.take("attribute-map")) {
      aggregate.route_map = line.reference(PolicyKind::kRouteMap);
    } else if (line.take("suppress-map")) {
      aggregate.suppress_map = line.reference(PolicyKind::kRouteMap);
    } else {
      break;
    }
  }
  if (aggregate.is_summary_only && !aggregate.suppress_map.empty()) {
    if (!line.router.dialect.is_cisco()) {
      line.approximate("FRR refuses 'summary-only' beside 'suppress-map', so the line is ignored");
      return;
    }
    aggregate.is_summary_only = false;  // To IOS, the map goes first.
  }
  line.router.bgp.aggregates[aggregate.prefix] = aggregate;
}

void read_confederation_peers(ConfigLine& line) {
  auto& peers = line.router.bgp.plain.confederation_peers;
  do {
    const AsNumber peer = line.as_number();
    std::erase(peers, peer);
    if (!line.is_no && peer != line.router.bgp.plain.as_number) {
      peers.insert(std::ranges::lower_bound(peers, peer), peer);
    }
  } while (line.left() > 0);
}

void read_med_rules(ConfigLine& line) {
  BestPathRules& rules = line.router.bgp.plain.best_path;
  do {
    const bool is_confed = line.one_of({"confed", "missing-as-worst"}) == 0;
    (is_confed ? rules.compares_confed_med : rules.missing_med_is_worst) = !line.is_no;
  } while (line.left() > 0);
}

void read_damping(ConfigLine& line) {
  if (line.is_no) {
    line.router.bgp.plain.damping.reset();
    return;
  }
  if (line.take("route-map")) {
    throw UnsupportedLine("");
  }
  Damping damping;
  if (line.left() > 0) {
    damping.half_life = line.number(1, 45) * 60s;
    damping.longest = 4 * damping.half_life;
  }
  if (line.left() > 0) {
    damping.reuse = line.number(1, 20'000);
    damping.suppress = line.number(damping.reuse, 50'000);
    damping.longest = line.number(1, 255) * 60s;
  }
  line.router.bgp.plain.damping = damping;
}

void read_bgp_distances(ConfigLine& line) {
  RouterConfig& plain = line.router.bgp.plain;
  plain.external_distance = static_cast<std::uint8_t>(line.is_no ? 20 : line.number(1, 255));
  plain.internal_distance = static_cast<std::uint8_t>(line.is_no ? 200 : line.number(1, 255));
  line.advance();  // That of the router's own routes, which never enter its forwarding table.
}

void read_bgp_router_id(ConfigLine& line) {
  if (line.take("interface") || line.take("vrf")) {
    throw UnsupportedLine("");
  }
  line.router.bgp.plain.router_id = line.is_no ? Address{} : line.address();
}

void read_import_check(ConfigLine& line) {
  line.router.bgp.plain.checks_networks = !line.is_no;
  line.take("exact");
}

}  // namespace

std::pair<Time, Time> read_bgp_timers(ConfigLine& line) {
  const std::uint32_t keepalive = line.number(0, 65535);
  const std::uint32_t hold = line.number(0, 65535);
  if (hold == 1 || hold == 2) {
    throw InputError("the hold time must be 0, or at least 3 seconds");
  }
  line.advance(line.sees_number() ? 1 : 0);  // The least hold time that IOS accepts.
  return {std::min(keepalive == 0 ? hold : keepalive, hold / 3) * 1s, hold * 1s};
}

void open_bgp_section(ConfigLine& line) {
  BgpDraft& bgp = line.router.bgp;
  const AsNumber running = bgp.plain.as_number;
  const AsNumber as = line.left() == 0 && running != 0 ? running : line.as_number();
  if ((line.take("vrf") && !line.take_exactly("default")) || line.take("view")) {
    skip_section(line);
    return;
  }
  line.advance(line.take("as-notation") ? 1 : 0);
  if (running != 0 && as != running) {
    throw InputError(fmt::format("the router is in AS {}, not {}", running, as));
  }
  if (running == 0 || line.is_no) {
    const Dialect& dialect = line.router.dialect;
    bgp = {};
    bgp.plain.as_number = line.is_no ? running : as;
    bgp.plain.requires_ebgp_policy = dialect.requires_ebgp_policy;
    bgp.plain.checks_networks = dialect.checks_networks;
    bgp.plain.best_path.has_deterministic_med = dialect.has_deterministic_med;
  }
  line.section = {line.is_no ? ConfigSection::Kind::kTop : ConfigSection::Kind::kBgp};
}

const ConfigCommands& bgp_commands() {
  static const ConfigCommands commands{
      {"neighbor", read_neighbor_line},
      {"address-family", read_address_family},
      {"network", read_announced_network},
      {"aggregate-address", read_aggregate},
      {"redistribute", read_redistribution},
      {"bgp router-id", read_bgp_router_id},
      {"bgp cluster-id",
       [](ConfigLine& line) {
         line.router.bgp.plain.cluster_id = line.is_no ? Address{} : line.dotted_or_number();
       }},
      {"bgp confederation identifier",
       [](ConfigLine& line) {
         line.router.bgp.plain.confederation = line.is_no ? 0 : line.as_number();
       }},
      {"bgp confederation peers", read_confederation_peers},
      {"bgp dampening", read_damping},
      {"distance bgp", read_bgp_distances},
      {"timers bgp",
       [](ConfigLine& line) {
         line.router.bgp.timers = line.is_no ? std::nullopt : std::optional(read_bgp_timers(line));
       }},
      {"bgp default local-preference",
       [](ConfigLine& line) {
         line.router.bgp.plain.best_path.default_local_preference =
             line.is_no ? 100 : line.number();
       }},
      {"bgp default ipv4-unicast",
       [](ConfigLine& line) { line.router.bgp.activates_new_peers = !line.is_no; }},
      {"bgp default shutdown",
       [](ConfigLine& line) { line.router.bgp.shuts_down_new_peers = !line.is_no; }},
      {"bgp shutdown",
       [](ConfigLine& line) {
         line.router.bgp.is_shut_down = !line.is_no;
         line.advance(line.left());
       }},
      {"bgp disable-ebgp-connected-route-check",
       [](ConfigLine& line) { line.router.bgp.checks_connected = line.is_no; }},
      {"bgp network import-check", read_import_check},
      {"bgp ebgp-requires-policy", router_switch(&RouterConfig::requires_ebgp_policy)},
      {"bgp fast-external-failover|bgp fast-external-fallover",
       router_switch(&RouterConfig::has_fast_external_failover)},
      {"bgp client-to-client reflection", router_switch(&RouterConfig::reflects_between_clients)},
      {"bgp route-reflector allow-outbound-policy",
       router_switch(&RouterConfig::changes_reflected_routes)},
      {"bgp always-compare-med", best_path_switch(&BestPathRules::always_compares_med)},
      {"bgp deterministic-med", best_path_switch(&BestPathRules::has_deterministic_med)},
      {"bgp bestpath as-path ignore", best_path_switch(&BestPathRules::ignores_as_path)},
      {"bgp bestpath as-path confed", best_path_switch(&BestPathRules::counts_confed_path)},
      {"bgp bestpath compare-routerid", best_path_switch(&BestPathRules::compares_router_id)},
      {"bgp bestpath med", read_med_rules},
      {"maximum-paths|bgp bestpath as-path multipath-relax|bgp bestpath peer-type|"
       "bgp bestpath bandwidth",
       approximated_command("packets follow the one best route")},
      {"bgp additional-paths", approximated_command("only the best route is sent")},
      {"bgp graceful-restart|bgp long-lived-graceful-restart",
       approximated_command("routes go at once when their session ends")},
      {"update-delay|bgp update-delay|coalesce-time|bgp route-map delay-timer|bgp scan-time|"
       "bgp nexthop trigger|bgp suppress-fib-pending|bgp fast-convergence|bgp max-med on-startup",
       approximated_command("its effect on timing is not simulated")},
      {"bgp enforce-first-as", approximated_command("the first AS of a path is not checked")},
      {"auto-summary|synchronization|table-map|distance|default-metric|distribute-list|import|"
       "bgp graceful-shutdown|bgp max-med|bgp listen range|bgp reject-as-sets|bgp maxas-limit|"
       "bgp minimum-holdtime|bgp redistribute-internal|bgp allow-martian-nexthop|template",
       unsupported_command},
      {"bgp log-neighbor-changes|bgp default show-hostname|bgp default show-nexthop-hostname|"
       "bgp default subgroup-pkt-queue-max|bgp default ipv6-unicast|bgp default route-target|"
       "bgp default software-version-capability|bgp graceful-restart-disable|bgp asnotation|"
       "bgp hard-administrative-reset|bgp suppress-duplicates|bgp listen limit|bgp transport|"
       "default-information originate|read-quanta|write-quanta",
       skip_command},
  };
  return commands;
}

}  // namespace fedsim
