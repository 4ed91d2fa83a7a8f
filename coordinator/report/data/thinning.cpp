#include "coordinator/report/data/thinning.hpp"

#include <algorithm>
#include <numeric>

namespace fedsim {

std::vector<std::size_t> heaviest_positions(std::size_t count, std::size_t most,
                                            const std::function<double(std::size_t)>& weight) {
  std::vector<std::size_t> positions(count);
  std::iota(positions.begin(), positions.end(), 0);
  std::vector<double> weights(count);
  std::ranges::transform(positions, weights.begin(), weight);
  std::stable_sort(positions.begin(), positions.end(),
                   [&](std::size_t a, std::size_t b) { return weights[a] > weights[b]; });
  positions.resize(std::min(count, most));
  return positions;
}

std::vector<std::size_t> spread_positions(std::size_t count, std::size_t most) {
  std::vector<std::size_t> positions(std::min(count, most));
  for (std::size_t i = 0; i < positions.size(); ++i) {
    positions[i] = i * count / positions.size();
  }
  return positions;
}

Json distribution_points(std::vector<double> values, std::size_t total) {
  constexpr std::size_t kBodySteps = 300;
  constexpr std::size_t kTailDivisor = 8;
  std::sort(values.begin(), values.end());
  Json points = Json::array();
  for (std::size_t at = 0; at < values.size();) {
    const std::size_t rank =
        std::upper_bound(values.begin(), values.end(), values[at]) - values.begin();
    points.push_back({values[at], static_cast<double>(rank) / static_cast<double>(total)});
    at = rank + std::min(values.size() / kBodySteps, (values.size() - rank) / kTailDivisor);
  }
  return points;
}

}  // namespace fedsim
