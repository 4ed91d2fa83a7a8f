#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bgp/rib/next_hops.hpp"
#include "bgp/rib/rib_entry.hpp"
#include "bgp/setup/router_setup.hpp"
#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

struct IgpWay {
  ArcId arc = kNoArc;
  std::uint32_t cost = 0;

  void serialize(auto& archive) { archive(arc, cost); }
};

/// What a router has been told of its links and by the link-state protocol.
struct InteriorView {
  std::vector<ArcId> failed_arcs;  // In order.
  PrefixMap<IgpWay> igp_routes;

  void serialize(auto& archive) { archive(failed_arcs, igp_routes); }
};

/// The route that a prefix has in the routing table.
struct SelectedRoute {
  RouteSource source = RouteSource::kConnected;
  ArcId arc = kEndsHere;
  std::uint32_t metric = 0;
  Address gateway{};  // Of a static route.
  std::uint32_t tag = 0;
};

/// The routing table. It stores nothing, and asks each source of routes instead.
class RouteLookup {
 public:
  RouteLookup(const RouterSetup& setup, const InteriorView& interior, const BgpRib& rib)
      : setup_(setup), interior_(interior), rib_(rib) {}

  [[nodiscard]] bool is_up(ArcId arc) const;
  /// Of the routes to just this prefix that lead anywhere, the one with the least distance.
  [[nodiscard]] std::optional<SelectedRoute> select(Prefix prefix) const;
  [[nodiscard]] HopResolution resolve(Address address) const;
  /// The prefix's entry in the forwarding table, or kNoArc.
  [[nodiscard]] ArcId forwarding_arc(Prefix prefix) const;
  /// Whether the path's next hop is its neighbour, across a link that is up.
  [[nodiscard]] bool leads_straight_to_neighbor(const BgpPath& path) const;

 private:
  /// The routes whose next hops are being resolved, which cannot serve for that themselves.
  struct Recursion {
    struct Level {
      Prefix prefix;
      const Level* outer = nullptr;
    };

    const Level* innermost = nullptr;  // The levels are on the stack.
    int steps = 0;

    [[nodiscard]] bool includes(Prefix prefix) const;
  };

  [[nodiscard]] bool is_up(const Interface& interface) const;
  /// For the router's own addresses and those at the far ends of its links; else kNoArc.
  [[nodiscard]] ArcId arc_to_host(Address address) const;
  [[nodiscard]] std::optional<SelectedRoute> select(Prefix prefix, Recursion& recursion) const;
  [[nodiscard]] HopResolution resolve(Address address, Recursion& recursion) const;
  [[nodiscard]] ArcId arc_to_gateway(Prefix prefix, Address gateway, Recursion& recursion) const;
  [[nodiscard]] ArcId arc_of_path(Prefix prefix, const BgpPath& path, Recursion& recursion) const;
  [[nodiscard]] unsigned distance_of(const BgpPath& path) const;

  const RouterSetup& setup_;
  const InteriorView& interior_;
  const BgpRib& rib_;
};

}  // namespace fedsim
