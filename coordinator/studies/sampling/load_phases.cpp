#include "coordinator/studies/sampling/load_phases.hpp"

#include <algorithm>
#include <functional>
#include <limits>

namespace fedsim {
namespace {

/// Another phase must explain this share of the profile's sum of squares.
constexpr double kLeastPhaseGain = 0.005;

double squared_loads(const GroupLoads& loads) {
  return std::inner_product(loads.begin(), loads.end(), loads.begin(), 0.0);
}

/// The best way found to divide the start of a profile.
struct PhaseDivision {
  double spread = std::numeric_limits<double>::infinity();  // Squares about the phases' means.
  std::size_t last_first = 0;
  bool ends_idle = false;
};

}  // namespace

std::vector<LoadPhase> find_load_phases(std::span<const GroupLoads> profile, std::size_t most) {
  const std::size_t size = profile.size();
  // By the number of phases, and then by the length that they cover.
  std::vector best(most + 1, std::vector<PhaseDivision>(size + 1));
  best[0][0].spread = 0;
  double all_squares = 0;
  for (std::size_t end = 1; end <= size; ++end) {
    all_squares += squared_loads(profile[end - 1]);
    for (std::size_t count = 0; count <= most && total_load(profile[end - 1]) == 0; ++count) {
      best[count][end] = {best[count][end - 1].spread, end - 1, true};
    }
    GroupLoads sums{};
    double squares = 0;
    for (std::size_t first = end; first-- > 0;) {
      std::ranges::transform(sums, profile[first], sums.begin(), std::plus());
      squares += squared_loads(profile[first]);
      const double spread = squares - squared_loads(sums) / static_cast<double>(end - first);
      for (std::size_t count = 1; count <= most && squares > 0; ++count) {
        if (const double sum = best[count - 1][first].spread + spread;
            sum < best[count][end].spread) {
          best[count][end] = {sum, first};
        }
      }
    }
  }

  const auto price = [&](std::size_t count) {
    return best[count][size].spread + kLeastPhaseGain * all_squares * static_cast<double>(count);
  };
  std::size_t count = 0;
  for (std::size_t other = 1; other <= most; ++other) {
    count = price(other) < price(count) ? other : count;
  }
  std::vector<LoadPhase> phases;
  for (std::size_t end = size; count > 0;) {
    const PhaseDivision& division = best[count][end];
    if (!division.ends_idle) {
      phases.push_back({division.last_first, end});
      --count;
    }
    end = division.last_first;
  }
  std::ranges::reverse(phases);
  return phases;
}

}  // namespace fedsim
