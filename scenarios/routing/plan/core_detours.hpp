#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "scenarios/routing/core_graph.hpp"

namespace fedsim {

/// The shortest ways to one node of the core, when some links are out. The whole core is searched
/// once; for a set of dead links, only the nodes whose ways led over them are searched again.
class CoreDetours {
 public:
  /// Hops whose links are out.
  using DeadHops = std::span<const CoreHop>;

  CoreDetours(const CoreGraph& core, std::uint32_t target);

  [[nodiscard]] std::uint32_t target() const { return target_; }
  /// A node's next hops of least cost, in the order of their links; none if it is cut off. `dead`
  /// has both directions of each link, in order of arc, and is always the same for one `key`.
  [[nodiscard]] std::span<const ArcId> next_arcs(std::uint32_t node, DeadHops dead,
                                                 std::uint32_t key);

 private:
  /// The next hops of the nodes that lose a shortest way.
  using Detour = std::map<std::uint32_t, std::vector<ArcId>>;

  [[nodiscard]] std::vector<std::uint32_t> nodes_behind(DeadHops dead) const;
  [[nodiscard]] Detour find_detour(DeadHops dead);
  void settle(std::span<const std::uint32_t> starts, DeadHops dead);
  [[nodiscard]] std::vector<ArcId> best_arcs(std::uint32_t node, DeadHops dead) const;

  const CoreGraph& core_;
  std::uint32_t target_;
  std::vector<RouteCost> distances_;            // With all links up, except during `find_detour`.
  Detour usual_;                                // With all links up; filled on demand.
  std::vector<std::optional<Detour>> detours_;  // By key.
};

}  // namespace fedsim
