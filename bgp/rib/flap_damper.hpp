#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "bgp/rib/bgp_path.hpp"
#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// Route flap damping (RFC 2439), with FRR's penalties.
class FlapDamper {
 public:
  void on_withdrawn(NeighborPrefix route, const Damping& rules, Time now);
  /// Returns whether the route is suppressed. It `has_changed` if it replaces one that differs.
  [[nodiscard]] bool on_announced(NeighborPrefix route, bool has_changed, const Damping& rules,
                                  Time now);
  void forget(NeighborPrefix route);
  void forget_neighbor(std::uint32_t neighbor);

  /// When the next suppressed route may be used again, or kNever.
  [[nodiscard]] Time deadline() const {
    return releases_.empty() ? kNever : releases_.begin()->first;
  }
  /// The route that the deadline is for.
  [[nodiscard]] NeighborPrefix take_released();
  [[nodiscard]] bool has_only_neighbors_below(std::uint32_t count) const;

  void serialize(auto& archive) { archive(histories_, releases_); }

 private:
  struct History {
    double penalty = 0;
    Time at{};
    Time release{};  // It is suppressed until then.

    void serialize(auto& archive) { archive(penalty, at, release); }
  };

  void charge(NeighborPrefix route, double penalty, const Damping& rules, Time now);

  std::map<NeighborPrefix, History> histories_;
  std::set<std::pair<Time, NeighborPrefix>> releases_;  // Only of routes that are announced.
};

}  // namespace fedsim
