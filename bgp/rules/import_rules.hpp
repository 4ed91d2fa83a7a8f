#pragma once

#include <cstdint>
#include <optional>

#include "bgp/policy/route_maps.hpp"
#include "bgp/rib/bgp_path.hpp"
#include "bgp/setup/router_setup.hpp"

namespace fedsim {

/// The path that a neighbour's route becomes, unless a loop check or inbound policy refuses it.
[[nodiscard]] std::optional<BgpPath> import_route(const RouterSetup& setup, std::uint32_t neighbor,
                                                  Prefix prefix, const SharedAttributes& received);

/// The route as it is stored once policy is done with it.
[[nodiscard]] BgpPath to_bgp_path(PolicyRoute route, std::uint32_t from);

/// Whether RFC 8212 stops all routes that would pass these filters.
[[nodiscard]] bool lacks_required_policy(const RouterSetup& setup, const NeighborGroup& group,
                                         const RouteFilters& filters);

}  // namespace fedsim
