#pragma once

#include "bgp/policy/route_maps.hpp"
#include "bgp/rib/advert.hpp"
#include "bgp/rib/bgp_path.hpp"
#include "bgp/sessions/session_table.hpp"
#include "bgp/setup/router_setup.hpp"

namespace fedsim {

/// A stored path, as route maps see it.
[[nodiscard]] PolicyRoute to_policy_route(const RouterSetup& setup, Prefix prefix,
                                          const BgpPath& path);

/// What the group is told of a best path. As in FRR, that may include the neighbour that sent it.
[[nodiscard]] GroupAdvert export_path(const RouterSetup& setup, const SessionTable& sessions,
                                      const NeighborGroup& group, Prefix prefix,
                                      const BgpPath& path);

/// The same for `default-originate`, whose route passes no filter.
[[nodiscard]] GroupAdvert export_default_route(const RouterSetup& setup, const NeighborGroup& group,
                                               PolicyRoute route);

}  // namespace fedsim
