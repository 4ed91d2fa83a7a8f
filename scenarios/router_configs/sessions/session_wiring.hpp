#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "scenarios/router_configs/resolve/resolve_router.hpp"
#include "scenarios/router_configs/sessions/network_index.hpp"

namespace fedsim {

struct NeighborPlace {
  NodeId router{};
  std::uint32_t place = 0;
};

/// Pairs neighbours that have no other end yet, by their addresses alone.
class SessionMatcher {
 public:
  /// The routers are by NodeId.
  SessionMatcher(std::span<const RouterConfig* const> routers, const NetworkIndex& network);

  /// Calls `on_pair` for each of the ends that finds another: a free entry, at the router with its
  /// address, for an address of its own router.
  void match(std::span<const NeighborPlace> ends,
             const std::function<void(NeighborPlace, NeighborPlace)>& on_pair);
  [[nodiscard]] bool is_free(NeighborPlace end) const;
  /// Why there was none.
  [[nodiscard]] std::string explain(NeighborPlace near) const;

 private:
  /// A `source` of 0 stands for any address of the router.
  [[nodiscard]] std::optional<NeighborPlace> take_other_end(NeighborPlace near, Address source);
  [[nodiscard]] Address address_at(NeighborPlace end) const;

  std::span<const RouterConfig* const> routers_;
  const NetworkIndex& network_;
  std::map<std::pair<NodeId, Address>, std::uint32_t> free_;
};

/// The router's interface whose subnet holds an address, or null. A link that leads there goes
/// first.
[[nodiscard]] const Interface* interface_toward(const RouterConfig& router, Address address);

/// Where its connections come from, as far as the router alone can tell; else 0.
[[nodiscard]] Address evident_source(const RouterConfig& router, const NeighborConfig& end);

/// Sets `peer`, `place_at_peer`, `local_address` and `arc` of one end.
void wire_session_end(const RouterConfig& router, NeighborConfig& end, NeighborPlace far,
                      Address local_address);

struct SessionEnd {
  NodeId node{};
  const RouterConfig& router;
  const NeighborConfig& neighbor;
  const NeighborTerms& terms;
};

struct SessionVerdict {
  std::string obstacle;  // Why it cannot come up, as the near end would say it; or empty.
  bool near_dials = false;
  AsNumber near_as = 0;  // What each says in its OPEN.
  AsNumber far_as = 0;
};

/// Whether two ends that name each other would agree. `near_would_dial` settles a collision.
[[nodiscard]] SessionVerdict judge_session(const SessionEnd& near, const SessionEnd& far,
                                           bool near_would_dial, const NetworkIndex& network);
/// Sets who dials, and the AS that each expects.
void agree_on_session(NeighborConfig& near, NeighborConfig& far, const SessionVerdict& verdict);
[[nodiscard]] std::string no_session_with(const NeighborConfig& end, const std::string& reason);

}  // namespace fedsim
