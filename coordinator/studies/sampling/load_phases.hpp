#pragma once

#include <array>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace fedsim {

/// How much a few groups of flows send in a short time. Groups show when one load gives way to
/// another of the same size.
using GroupLoads = std::array<double, 16>;

[[nodiscard]] inline double total_load(const GroupLoads& loads) {
  return std::accumulate(loads.begin(), loads.end(), 0.0);
}

struct LoadPhase {
  std::size_t first = 0;  // Positions in the profile.
  std::size_t end = 0;
};

/// Divides a profile into at most `most` phases of nearly steady load, and into fewer where more
/// would explain little. Idle times between them belong to none.
[[nodiscard]] std::vector<LoadPhase> find_load_phases(std::span<const GroupLoads> profile,
                                                      std::size_t most);

}  // namespace fedsim
