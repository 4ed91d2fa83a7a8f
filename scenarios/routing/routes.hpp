#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// The path of every flow, and of its ACKs.
struct Routes {
  /// Path 2f leads from flow f's `from` to its `to`, and path 2f + 1 back. UDP has no way back.
  std::vector<std::uint32_t> path_starts{0};
  std::vector<ArcId> arcs;

  // Where routes change, a path is all its legs in a row. Else these are empty.
  std::vector<std::uint32_t> leg_starts;  // By flow.
  std::vector<Leg> legs;
  std::map<std::uint32_t, std::vector<Outage>> outages;  // By link.

  [[nodiscard]] std::span<const ArcId> path(FlowId flow, Direction direction) const {
    const std::size_t at = 2 * std::size_t{index(flow)} + index(direction);
    return {arcs.data() + path_starts[at], arcs.data() + path_starts[at + 1]};
  }
  /// The forward path, followed by the way back.
  [[nodiscard]] std::span<const ArcId> round_trip(FlowId flow) const {
    const std::size_t at = 2 * std::size_t{index(flow)};
    return {arcs.data() + path_starts[at], arcs.data() + path_starts[at + 2]};
  }
  [[nodiscard]] std::span<const Leg> legs_of(FlowId flow) const {
    if (leg_starts.empty()) {
      return {};
    }
    return {legs.data() + leg_starts[index(flow)], legs.data() + leg_starts[index(flow) + 1]};
  }
};

/// With multipath, which of a node's `count` equal next hops a flow takes.
[[nodiscard]] std::size_t hashed_choice(FlowId flow, NodeId node, std::size_t count);

/// Finds shortest paths by link weight. Of next hops that cost the same, a node takes the link that
/// is listed first, or with multipath one chosen by a hash of flow and node.
/// Throws InputError for a flow without a path.
[[nodiscard]] Routes compute_routes(const Scenario& scenario);

}  // namespace fedsim
