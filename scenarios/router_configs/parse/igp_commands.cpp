#include <bit>

#include "common/ids.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

IgpDraft& open_igp(ConfigLine& line) {
  return line.router.igp(line.section.igp);
}

/// `10.0.0.0/8`, or `10.0.0.0 0.255.255.255`. IOS also takes a netmask there.
Prefix read_ospf_range(ConfigLine& line) {
  if (line.peek().find('/') != std::string_view::npos) {
    return line.prefix();
  }
  const Address network = line.address();
  const std::uint32_t wildcard = index(line.address());
  for (const std::uint32_t mask : {~wildcard, wildcard}) {
    const auto length = static_cast<unsigned>(std::popcount(mask));
    if (mask == netmask_of(length)) {
      return Prefix::around(network, length);
    }
  }
  throw UnsupportedLine(": the wildcard has gaps");
}

void read_igp_network(ConfigLine& line) {
  IgpDraft& igp = open_igp(line);
  const bool is_rip = line.section.igp == IgpKind::kRip;
  if (is_rip && !line.sees_address()) {
    const std::string name = line.interface_name();
    igp.interfaces.insert(name);
    if (line.is_no) {
      igp.interfaces.erase(name);
    }
    return;
  }
  const Prefix range = is_rip ? line.prefix(true) : read_ospf_range(line);
  if (line.is_no) {
    igp.areas.erase(range);
  } else if (is_rip) {
    igp.areas[range] = Address{};
  } else {
    line.one_of({"area"});
    igp.areas[range] = line.dotted_or_number();
  }
}

void read_passive_interface(ConfigLine& line) {
  IgpDraft& igp = open_igp(line);
  if (line.take_exactly("default")) {
    igp.is_passive_by_default = !line.is_no;
  } else {
    igp.passive[line.interface_name()] = !line.is_no;
  }
}

void read_metric_type(ConfigLine& line) {
  if (line.number(1, 2) == 1 && !line.is_no) {
    throw UnsupportedLine(": external routes are of type 2");
  }
}

void read_igp_default(ConfigLine& line) {
  IgpDraft& igp = open_igp(line);
  if (line.take_exactly("ipv6")) {
    line.skip();
    return;
  }
  bool is_always = line.section.igp == IgpKind::kRip ||
                   (line.section.igp == IgpKind::kIsis && line.router.dialect.is_cisco());
  while (line.left() > 0 && !line.is_no) {
    if (line.take("always")) {
      is_always = true;
    } else if (line.take_exactly("metric")) {
      line.number();
      line.notes.warn(line.place, "the metric of a default route is ignored: the nearest one wins");
    } else if (line.take("metric-type")) {
      read_metric_type(line);
    } else if (!line.take("ipv4") && !line.take("level-1") && !line.take("level-2")) {
      throw UnsupportedLine("");
    }
  }
  using Default = IgpDraft::DefaultRoute;
  igp.default_route = line.is_no  ? Default::kNone
                      : is_always ? Default::kAlways
                                  : Default::kIfKnown;
  igp.default_route_place = line.place;
}

void read_ospf_area(ConfigLine& line) {
  line.advance();
  if (line.take("authentication") || line.take("virtual-link")) {
    line.skip();
  } else {
    unsupported_command(line);
  }
}

/// Empty for a source that never has a route here.
std::optional<RouteSource> read_route_source(ConfigLine& line, bool is_into_bgp) {
  if (line.take("connected")) {
    return RouteSource::kConnected;
  }
  if (line.take("static")) {
    return RouteSource::kStatic;
  }
  if (line.take("kernel")) {
    return line.router.has_kernel_routes ? std::optional(RouteSource::kStatic) : std::nullopt;
  }
  if (line.take("ospf") || line.take("isis") || line.take("rip")) {
    line.advance(line.sees_number() ? 1 : 0);
    // All of them feed one link-state table.
    return is_into_bgp ? std::optional(RouteSource::kIgp) : std::nullopt;
  }
  if (line.is_no) {
    return std::nullopt;
  }
  throw UnsupportedLine(line.take("bgp") ? ": BGP routes cannot enter link-state routing" : "");
}

}  // namespace

void read_redistribution(ConfigLine& line) {
  const bool is_into_bgp = line.section.kind != ConfigSection::Kind::kIgp;
  line.take_exactly("ipv4");
  const auto source =
      line.take_exactly("ipv6") ? std::nullopt : read_route_source(line, is_into_bgp);
  if (!source) {
    line.skip();
    return;
  }
  auto& known = is_into_bgp ? line.router.bgp.redistributed : open_igp(line).redistributed;
  if (line.is_no) {
    known.erase(*source);
    return;
  }
  // A further line for the same source adds to the first.
  Redistribution added = known.contains(*source) ? known[*source] : Redistribution{*source};
  while (line.left() > 0) {
    if (line.take("metric")) {
      added.metric = line.number();
    } else if (line.take("metric-type")) {
      read_metric_type(line);
    } else if (line.take("route-map")) {
      added.route_map = line.reference(PolicyKind::kRouteMap);
    } else if (!line.take("subnets") && !line.take("level-1-2") && !line.take("level-2")) {
      throw UnsupportedLine("");
    }
  }
  known[*source] = added;
}

void open_igp_section(ConfigLine& line, IgpKind kind) {
  if (line.left() > 0 && !abbreviates(line.peek(), "vrf")) {
    line.advance();  // The process.
  }
  if (line.take("vrf") && !line.take_exactly("default")) {
    skip_section(line);
    return;
  }
  if (line.is_no) {
    line.router.igp(kind) = {};
    return;
  }
  line.router.igp(kind).is_running = true;
  line.section = {.kind = ConfigSection::Kind::kIgp, .igp = kind};
  if (kind == IgpKind::kIsis) {
    line.approximate("IS-IS is simulated as one link-state area, whatever its levels");
  } else if (kind == IgpKind::kRip) {
    line.approximate("RIP is simulated as link-state routing by hop count, with no limit of 15");
  }
}

const ConfigCommands& igp_commands() {
  static const ConfigCommands commands{
      {"network", read_igp_network},
      {"passive-interface", read_passive_interface},
      {"redistribute", read_redistribution},
      {"default-information originate", read_igp_default},
      {"area", read_ospf_area},
      {"router-id|ospf router-id",
       [](ConfigLine& line) {
         open_igp(line).router_id = line.is_no ? Address{} : line.address();
       }},
      {"default-metric",
       [](ConfigLine& line) {
         open_igp(line).default_metric = line.is_no ? std::nullopt : std::optional(line.number());
       }},
      {"auto-cost reference-bandwidth",
       [](ConfigLine& line) {
         open_igp(line).reference_bandwidth =
             line.is_no ? std::nullopt : std::optional(1e6 * line.number(1, 4'294'967));
       }},
      {"maximum-paths", approximated_command("packets take one path")},
      {"timers|spf-interval|lsp-gen-interval|spf-delay-ietf",
       approximated_command("the timers of link-state routing are the scenario's, under 'igp'")},
      {"auto-summary|distance|distribute-list|offset-list|summary-address|max-metric|route|"
       "set-overload-bit|shutdown",
       unsupported_command},
      {"log-adjacency-changes|net|is-type|metric-style|version|neighbor|capability|compatible|"
       "ospf abr-type|ospf rfc1583compatibility|ospf opaque-lsa|refresh|lsp-refresh-interval|"
       "max-lsp-lifetime|lsp-mtu|lsp-timers|area-password|domain-password|authentication|topology|"
       "bfd|mpls|mpls-te|nsf|graceful-restart|ispf|hostname dynamic",
       skip_command},
  };
  return commands;
}

}  // namespace fedsim
