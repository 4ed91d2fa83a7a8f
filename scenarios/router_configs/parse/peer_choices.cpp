#include "scenarios/router_configs/parse/peer_choices.hpp"

#include "common/errors/errors.hpp"

namespace fedsim {

PeerChoice choose_shutdown(ConfigLine& line) {
  if (line.take("rtt") || line.take("graceful")) {
    throw UnsupportedLine("");
  }
  line.advance(line.take("message") ? line.left() : 0);
  return setting_to(&NeighborSettings::is_shut_down, true);
}

PeerChoice choose_update_source(ConfigLine& line) {
  std::string source = line.sees_address() ? format_address(line.address()) : line.interface_name();
  return [source](PeerOptions& options) { options.update_source = source; };
}

PeerChoice choose_password(ConfigLine& line) {
  const bool has_type = line.router.dialect.is_cisco() && line.left() > 1 && line.sees_number();
  const bool is_hidden = has_type && line.number() != 0;
  const std::string text = line.left() > 0 ? line.rest() : std::string(kHiddenPassword);
  return [=](PeerOptions& options) { options.password = is_hidden ? kHiddenPassword : text; };
}

PeerChoice choose_hops(ConfigLine& line) {
  const auto hops = static_cast<std::uint8_t>(line.left() > 0 ? line.number(1, 255) : 255);
  return setting_to(&NeighborSettings::ebgp_hops, hops);
}

PeerChoice choose_timers(ConfigLine& line) {
  return [timers = read_bgp_timers(line)](PeerOptions& options) {
    options.settings.keepalive = timers.first;
    options.settings.hold = timers.second;
  };
}

PeerChoice choose_connect_retry(ConfigLine& line) {
  return setting_to<Time>(&NeighborSettings::connect_retry, line.number(1, 65535) * 1s);
}

PeerChoice choose_mrai(ConfigLine& line) {
  return [mrai = line.number(0, 600) * 1s](PeerOptions& options) { options.mrai = mrai; };
}

PeerChoice choose_weight(ConfigLine& line) {
  return setting_to(&NeighborSettings::weight, line.number(0, 65535));
}

PeerChoice choose_prefix_limit(ConfigLine& line) {
  std::uint32_t limit = line.number(1);
  if (line.sees_number()) {
    line.number(1, 100);  // The share at which a router logs a warning.
  }
  if (line.take("warning-only")) {
    limit = 0;
    line.take("force");
  } else if (line.take("restart")) {
    line.approximate("the time of 'restart' is ignored");
  }
  return setting_to(&NeighborSettings::most_prefixes, limit);
}

PeerChoice choose_local_as(ConfigLine& line) {
  using Mode = NeighborSettings::LocalAs;
  const AsNumber as = line.as_number();
  if (as == line.router.bgp.plain.as_number) {
    throw InputError("'local-as' must differ from the router's AS");
  }
  const Mode mode = !line.take("no-prepend")  ? Mode::kPrepend
                    : line.take("replace-as") ? Mode::kReplace
                                              : Mode::kNoPrepend;
  return [=](PeerOptions& options) {
    options.settings.local_as = as;
    options.settings.local_as_mode = mode;
  };
}

PeerChoice choose_own_as_allowed(ConfigLine& line) {
  if (line.take("origin")) {
    throw UnsupportedLine("");
  }
  const auto count = static_cast<std::uint8_t>(line.left() > 0 ? line.number(1, 10) : 3);
  return setting_to(&NeighborSettings::own_as_allowed, count);
}

PeerChoice choose_own_next_hop(ConfigLine& line) {
  using Mode = NeighborSettings::OwnNextHop;
  const bool is_always = line.take("force") || line.take("all");
  return setting_to(&NeighborSettings::own_next_hop,
                    is_always ? Mode::kAlways : Mode::kUnlessReflected);
}

PeerChoice choose_private_as(ConfigLine& line) {
  using Mode = NeighborSettings::PrivateAs;
  const bool is_all = line.take("all");
  const Mode mode = line.take("replace-as") ? (is_all ? Mode::kReplaceAll : Mode::kReplace)
                                            : (is_all ? Mode::kRemoveAll : Mode::kRemove);
  return setting_to(&NeighborSettings::private_as, mode);
}

PeerChoice choose_default_route(ConfigLine& line) {
  const std::string map = line.take("route-map") ? line.reference(PolicyKind::kRouteMap) : "";
  return [map](PeerOptions& options) {
    options.settings.sends_default_route = true;
    options.settings.default_route_map = map;
  };
}

PeerChoice choose_unsuppress_map(ConfigLine& line) {
  return setting_to(&NeighborSettings::unsuppress_map, line.reference(PolicyKind::kRouteMap));
}

PeerChoice choose_unchanged_attributes(ConfigLine& line) {
  const bool is_all = line.left() == 0;
  std::array<bool, 3> keeps{is_all, is_all, is_all};
  while (line.left() > 0) {
    keeps.at(line.one_of({"as-path", "next-hop", "med"})) = true;
  }
  return [keeps](PeerOptions& options) {
    options.settings.keeps_as_path |= keeps[0];
    options.settings.keeps_next_hop |= keeps[1];
    options.settings.keeps_med |= keeps[2];
  };
}

}  // namespace fedsim
