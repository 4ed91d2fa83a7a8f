#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "common/text/printable.hpp"
#include "scenarios/router_configs/folder/config_files.hpp"
#include "scenarios/router_configs/folder/kathara_lab.hpp"
#include "scenarios/router_configs/parse/config_parser.hpp"
#include "scenarios/router_configs/resolve/resolve_igp.hpp"
#include "scenarios/router_configs/resolve/subnet_links.hpp"
#include "scenarios/router_configs/router_configs.hpp"
#include "scenarios/router_configs/sessions/session_wiring.hpp"

namespace fedsim {
namespace {

bool has_any_address(const RouterDraft& router) {
  return std::ranges::any_of(router.interfaces, [](const InterfaceDraft& interface) {
    return !interface.addresses.empty();
  });
}

RouterDraft read_router_files(const RouterConfigFiles& files, const ConfigOptions& options,
                              ConfigNotes& notes) {
  RouterDraft router{detect_dialect(files.configs)};
  if (files.startup != nullptr) {
    read_startup_script(files.startup->text, start_of(*files.startup, options), router, notes);
  }
  for (const ConfigText* file : files.configs) {
    parse_config(file->text, start_of(*file, options), ConfigOrigin::kSaved, router, notes);
  }
  const auto& into_bgp = router.bgp.redistributed;
  if (router.has_kernel_routes && into_bgp.contains(RouteSource::kStatic)) {
    notes.warn({start_of(*files.startup, options).file},
               "its routes are redistributed as one with the static routes");
  }
  return router;
}

void read_routers(std::span<const ConfigText> texts, const ConfigOptions& options,
                  ConfiguredNetwork& network, ConfigNotes& notes) {
  const SortedConfigFiles sorted = sort_config_files(texts, options, notes);
  LabSegments segments;
  if (sorted.lab != nullptr) {
    segments = read_lab_segments(sorted.lab->text, start_of(*sorted.lab, options));
  }
  std::string without_address;
  for (const auto& [name, files] : sorted.routers) {
    RouterDraft router = read_router_files(files, options, notes);
    for (const auto& [interface, segment] : segments[name]) {
      router.interface(interface).segment = segment;
    }
    if (!has_any_address(router) && files.configs.empty()) {
      continue;  // Such as a switch.
    }
    if (!has_any_address(router) && without_address.size() < 200) {
      without_address += (without_address.empty() ? "" : ", ") + printable(name);
    } else if (!has_any_address(router) && !without_address.ends_with("...")) {
      without_address += ", ...";
    }
    network.names.push_back(name);
    network.drafts.push_back(std::make_shared<RouterDraft>(std::move(router)));
  }
  if (!without_address.empty()) {
    notes.lack(
        {options.folder.string()},
        fmt::format("no interface has an IPv4 address on {}: {}", without_address,
                    sorted.lab != nullptr
                        ? "a Kathara lab needs a NAME.startup file with 'ip address add' lines"
                        : "each router needs an 'interface' with an 'ip address'"));
  }
}

/// Tells of OSPF networks that have several areas.
void note_merged_areas(const RouterDrafts& routers, ConfigNotes& notes) {
  for (const auto& router : routers) {
    std::optional<Address> first_area;
    for (const InterfaceDraft& interface : router->interfaces) {
      for (const auto& [own, place] : interface.addresses) {
        const auto igp = igp_membership(*router, interface, own.address);
        if (igp && std::exchange(first_area, igp->area).value_or(igp->area) != igp->area) {
          notes.warn(place, "the router's areas are simulated as one, by cost alone");
        }
      }
    }
  }
}

void wire_pair(std::vector<ResolvedRouter>& routers, NeighborPlace near, NeighborPlace far,
               const NetworkIndex& network, ConfigNotes& notes) {
  ResolvedRouter& a = routers[index(near.router)];
  ResolvedRouter& b = routers[index(far.router)];
  NeighborConfig& at_a = a.config.neighbors[near.place];
  NeighborConfig& at_b = b.config.neighbors[far.place];
  const SessionVerdict verdict = judge_session({near.router, a.config, at_a, a.terms[near.place]},
                                               {far.router, b.config, at_b, b.terms[far.place]},
                                               a.config.router_id > b.config.router_id, network);
  if (!verdict.obstacle.empty()) {
    notes.warn(a.terms[near.place].place, no_session_with(at_a, verdict.obstacle));
    return;
  }
  wire_session_end(a.config, at_a, far, at_b.address);
  wire_session_end(b.config, at_b, near, at_a.address);
  agree_on_session(at_a, at_b, verdict);
}

void wire_sessions(std::vector<ResolvedRouter>& routers, ConfigNotes& notes) {
  std::vector<const RouterConfig*> configs;
  std::vector<NeighborPlace> ends;
  for (const ResolvedRouter& router : routers) {
    for (std::uint32_t place = 0; place < router.terms.size(); ++place) {
      ends.push_back({id_at<NodeId>(configs.size()), place});
    }
    configs.push_back(&router.config);
  }
  const NetworkIndex network(configs);
  SessionMatcher matcher(configs, network);
  matcher.match(ends, [&](NeighborPlace near, NeighborPlace far) {
    wire_pair(routers, near, far, network, notes);
  });
  for (const NeighborPlace near : ends) {
    ResolvedRouter& router = routers[index(near.router)];
    NeighborConfig& end = router.config.neighbors[near.place];
    end.local_address = evident_source(router.config, end);
    if (matcher.is_free(near) && !end.settings->is_shut_down) {
      notes.warn(router.terms[near.place].place, no_session_with(end, matcher.explain(near)));
    }
  }
}

}  // namespace

ConfiguredNetwork build_configured_network(std::span<const ConfigText> texts,
                                           const ConfigOptions& options) {
  ConfiguredNetwork network;
  ConfigNotes notes(options.skips_unsupported);
  read_routers(texts, options, network, notes);
  SubnetLinks subnets = link_by_subnets(network.drafts, network.names, notes);
  network.links = std::move(subnets.links);
  note_merged_areas(network.drafts, notes);
  std::vector<ResolvedRouter> routers;
  for (const auto& draft : network.drafts) {
    routers.push_back(resolve_router(*draft, std::move(subnets.interfaces[routers.size()]), notes));
  }
  notes.refuse_lacks();
  wire_sessions(routers, notes);
  for (ResolvedRouter& router : routers) {
    network.routers.push_back(std::make_shared<RouterConfig>(std::move(router.config)));
  }
  network.warnings = notes.warnings();
  return network;
}

}  // namespace fedsim
