#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/random/random_stream.hpp"
#include "scenarios/model/connected_parts.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/model/topology.hpp"

namespace fedsim {

enum class PatternKind : std::uint8_t { kFair, kUniform, kGravity, kHotSpot, kDemands };

/// Who talks to whom, and how much compared with the others.
struct PairPattern {
  PatternKind kind = PatternKind::kFair;
  /// With more pairs than this, a random sample stands for them.
  std::uint32_t max_flows = 1000;
  std::vector<NodeId> hot_spots;  // If empty, the end point with the most bandwidth.
  double hot_share = 0.5;         // Of all traffic; above 0.
  std::span<const Demand> demands;
};

/// Pairs of different nodes that can reach each other, with positive amounts. Apart from demands
/// and named hot spots, they are hosts if the network marks any that can talk.
[[nodiscard]] std::vector<Demand> choose_pairs(const PairPattern& pattern, const Scenario& scenario,
                                               const ConnectedParts& parts, RandomStream random);

}  // namespace fedsim
