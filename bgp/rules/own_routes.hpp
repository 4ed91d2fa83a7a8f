#pragma once

#include <optional>

#include "bgp/policy/route_maps.hpp"
#include "bgp/rib/aggregate_tally.hpp"
#include "bgp/setup/router_setup.hpp"
#include "bgp/table/route_lookup.hpp"

namespace fedsim {

// The paths that a router originates. Each function gives nothing if a route map denies the path.

/// What they all start from.
[[nodiscard]] PolicyRoute blank_own_route(const RouterSetup& setup, Prefix prefix);

[[nodiscard]] std::optional<BgpPath> network_path(const RouterSetup& setup, Prefix prefix);
/// Also nothing if the route's source is not redistributed.
[[nodiscard]] std::optional<BgpPath> redistributed_path(const RouterSetup& setup, Prefix prefix,
                                                        const SelectedRoute& selected);
[[nodiscard]] std::optional<BgpPath> aggregate_path(const RouterSetup& setup,
                                                    const Aggregate& aggregate,
                                                    const AggregateTally& tally);

/// Whether an aggregate is announced in the path's place.
[[nodiscard]] bool is_suppressed_by_aggregate(const RouterSetup& setup, Prefix prefix,
                                              const BgpPath& path);

}  // namespace fedsim
