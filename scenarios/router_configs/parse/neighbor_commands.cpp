#include <fmt/core.h>

#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"
#include "scenarios/router_configs/parse/peer_choices.hpp"

namespace fedsim {
namespace {

/// While a `neighbor` line is read, the section's name is that of the peer.
PeerDraft* find_named_peer(ConfigLine& line) {
  BgpDraft& bgp = line.router.bgp;
  if (const auto address = parse_address(line.section.name)) {
    const auto known = bgp.neighbors.find(*address);
    return known == bgp.neighbors.end() ? nullptr : &known->second;
  }
  const auto known = bgp.groups.find(line.section.name);
  return known == bgp.groups.end() ? nullptr : &known->second;
}

PeerDraft& named_peer(ConfigLine& line) {
  PeerDraft* const peer = find_named_peer(line);
  if (peer == nullptr) {
    throw InputError(
        fmt::format("there is no neighbor '{}'; 'remote-as' or 'peer-group' comes first",
                    printable(line.section.name)));
  }
  return *peer;
}

PeerDraft& add_named_peer(ConfigLine& line) {
  const auto address = parse_address(line.section.name);
  if (!address || find_named_peer(line) != nullptr) {
    return named_peer(line);
  }
  BgpDraft& bgp = line.router.bgp;
  PeerDraft& peer = bgp.neighbors[*address];
  peer = {.starts_activated = bgp.activates_new_peers, .place = line.place};
  if (bgp.shuts_down_new_peers) {
    peer.choices["shutdown"] = [](PeerOptions& options) { options.settings.is_shut_down = true; };
  }
  return peer;
}

void remove_named_peer(ConfigLine& line) {
  BgpDraft& bgp = line.router.bgp;
  named_peer(line);
  if (const auto address = parse_address(line.section.name)) {
    bgp.neighbors.erase(*address);
  } else {
    bgp.groups.erase(line.section.name);
    std::erase_if(bgp.neighbors,
                  [&](const auto& member) { return member.second.group == line.section.name; });
  }
}

/// A command that changes the options as `read` says. Its `no` form goes back to the group's.
ConfigAction peer_option(std::function<PeerChoice(ConfigLine&)> read) {
  return [read = std::move(read)](ConfigLine& line) {
    auto& choices = named_peer(line).choices;
    if (line.is_no) {
      choices.erase(std::string(line.keywords));
    } else {
      choices.insert_or_assign(std::string(line.keywords), read(line));
    }
  };
}

ConfigAction peer_switch(bool NeighborSettings::*setting, bool value = true) {
  return peer_option([=](ConfigLine&) { return setting_to(setting, value); });
}

ConfigAction peer_filter(std::string RouteFilters::*filter, PolicyKind kind) {
  return [=](ConfigLine& line) {
    auto& choices = named_peer(line).choices;
    const std::string name = line.is_no && line.left() == 1 ? "" : line.reference(kind);
    const bool is_in = line.one_of({"in", "out"}) == 0;
    const std::string key = fmt::format("{} {}", line.keywords, is_in);
    choices.erase(key);
    const std::string_view rival = kind == PolicyKind::kPrefixList   ? "distribute-list"
                                   : kind == PolicyKind::kAccessList ? "prefix-list"
                                                                     : "";
    if (!line.is_no && choices.contains(fmt::format("{} {}", rival, is_in))) {
      line.approximate(fmt::format("a router refuses it beside a '{}', so it is ignored", rival));
    } else if (!line.is_no) {
      choices[key] = [=](PeerOptions& options) {
        (is_in ? options.settings.in : options.settings.out).*filter = name;
      };
    }
  };
}

void read_remote_as(ConfigLine& line) {
  if (line.is_no && parse_address(line.section.name)) {
    remove_named_peer(line);
    return;
  }
  if (line.is_no) {
    named_peer(line).choices.erase("remote-as");
    return;
  }
  using Remote = PeerOptions::Remote;
  const Remote remote = line.take("internal")   ? Remote::kInternal
                        : line.take("external") ? Remote::kExternal
                                                : Remote::kNumbered;
  const AsNumber as = remote == Remote::kNumbered ? line.as_number() : 0;
  PeerDraft& peer = add_named_peer(line);
  peer.place = line.place;
  peer.choices["remote-as"] = [=](PeerOptions& options) {
    options.remote = remote;
    options.remote_as = as;
  };
}

void read_peer_group(ConfigLine& line) {
  BgpDraft& bgp = line.router.bgp;
  if (line.is_no) {
    remove_named_peer(line);
  } else if (!parse_address(line.section.name)) {
    bgp.groups.try_emplace(line.section.name, PeerDraft{.place = line.place});
  } else {
    const std::string group = line.name();
    if (!bgp.groups.contains(group)) {
      throw InputError(fmt::format("there is no peer group '{}'", printable(group)));
    }
    add_named_peer(line).group = group;
  }
}

void read_activation(ConfigLine& line) {
  named_peer(line).choices["activate"] = setting_to(&NeighborSettings::is_activated, !line.is_no);
}

void read_send_community(ConfigLine& line) {
  auto& choices = named_peer(line).choices;
  const bool is_all = (line.left() == 0 && !line.router.dialect.is_cisco()) || line.take("all");
  const bool is_large = line.take("large");
  if (is_all || is_large) {
    choices["large"] = setting_to(&NeighborSettings::sends_large_communities, !line.is_no);
  }
  if (!is_large && !line.take("extended")) {
    if (line.left() > 0) {
      line.one_of({"both", "standard"});
    }
    choices["standard"] = setting_to(&NeighborSettings::sends_communities, !line.is_no);
  }
}

void read_unnumbered_peer(ConfigLine& line) {
  if (parse_address(line.section.name)) {
    line.skip();
    return;
  }
  line.router.bgp.skipped_peers.insert(line.section.name);
  throw UnsupportedLine(": a neighbor needs an IPv4 address");
}

const ConfigCommands& neighbor_commands() {
  using Settings = NeighborSettings;
  static const ConfigCommands commands{
      {"remote-as", read_remote_as},
      {"peer-group", read_peer_group},
      {"interface", read_unnumbered_peer},
      {"activate", read_activation},
      {"send-community", read_send_community},
      {"route-map", peer_filter(&RouteFilters::route_map, PolicyKind::kRouteMap)},
      {"prefix-list", peer_filter(&RouteFilters::prefix_list, PolicyKind::kPrefixList)},
      {"filter-list", peer_filter(&RouteFilters::filter_list, PolicyKind::kAsPathList)},
      {"distribute-list", peer_filter(&RouteFilters::distribute_list, PolicyKind::kAccessList)},
      {"passive|transport connection-mode passive", peer_switch(&Settings::is_passive)},
      {"route-reflector-client", peer_switch(&Settings::is_reflector_client)},
      {"as-override", peer_switch(&Settings::overrides_as)},
      {"soft-reconfiguration inbound", peer_switch(&Settings::keeps_received_routes)},
      {"next-hop-unchanged", peer_switch(&Settings::keeps_next_hop)},
      {"dont-capability-negotiate", peer_switch(&Settings::offers_capabilities, false)},
      {"disable-connected-check|enforce-multihop", peer_switch(&Settings::checks_connected, false)},
      {"shutdown", peer_option(choose_shutdown)},
      {"update-source", peer_option(choose_update_source)},
      {"password", peer_option(choose_password)},
      {"ebgp-multihop|ttl-security hops", peer_option(choose_hops)},
      {"timers", peer_option(choose_timers)},
      {"timers connect", peer_option(choose_connect_retry)},
      {"advertisement-interval", peer_option(choose_mrai)},
      {"weight", peer_option(choose_weight)},
      {"maximum-prefix", peer_option(choose_prefix_limit)},
      {"local-as", peer_option(choose_local_as)},
      {"allowas-in", peer_option(choose_own_as_allowed)},
      {"next-hop-self", peer_option(choose_own_next_hop)},
      {"remove-private-as", peer_option(choose_private_as)},
      {"default-originate", peer_option(choose_default_route)},
      {"unsuppress-map", peer_option(choose_unsuppress_map)},
      {"attribute-unchanged|route-server-client", peer_option(choose_unchanged_attributes)},
      {"addpath-tx-all-paths|addpath-tx-bestpath-per-as|additional-paths|"
       "advertise additional-paths",
       approximated_command("only the best route is sent")},
      {"bfd|fall-over|timers delayopen|graceful-restart|ha-mode|sender-as-path-loop-detection|"
       "capability orf",
       approximated_command("its effect on timing and on the number of updates is not simulated")},
      {"enforce-first-as", approximated_command("the first AS of a path is not checked")},
      {"advertise-map|local-role|maximum-prefix-out|port|soo|inherit", unsupported_command},
      {"description|version|capability|solo|tcp-mss|transport|override-capability|"
       "strict-capability-match|extended-optional-parameters|disable-addpath-rx|"
       "graceful-restart-helper|graceful-restart-disable|log-neighbor-changes",
       skip_command},
  };
  return commands;
}

}  // namespace

void read_neighbor_line(ConfigLine& line) {
  if (line.peek().find(':') != std::string_view::npos ||
      line.router.bgp.skipped_peers.contains(std::string(line.peek()))) {
    line.keywords = "IPv6 neighbor";
    line.skip();
    return;
  }
  line.section.name = line.sees_address() ? format_address(line.address()) : line.name();
  if (line.is_no && line.left() == 0) {
    remove_named_peer(line);
    return;
  }
  const auto command = neighbor_commands().find(line);
  if (command.action == nullptr) {
    throw UnsupportedLine(neighbor_commands().suggestion(line));
  }
  command.run(line);
}

}  // namespace fedsim
