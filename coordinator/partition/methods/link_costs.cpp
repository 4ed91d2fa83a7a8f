#include "coordinator/partition/methods/link_costs.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace fedsim {
namespace {

std::vector<double> scaled_to_sum_one(std::vector<double> costs) {
  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  for (double& cost : costs) {
    cost /= total;
  }
  return costs;
}

/// The delay that 0.5 % of the links with any delay are below.
Time typical_short_delay(const Scenario& scenario) {
  std::vector<Time> delays;
  for (const LinkSpec& link : scenario.links) {
    if (link.properties.delay > Time{}) {
      delays.push_back(link.properties.delay);
    }
  }
  if (delays.empty()) {
    return Time{1};
  }
  const auto typical = delays.begin() + std::ssize(delays) / 200;
  std::ranges::nth_element(delays, typical);
  return *typical;
}

}  // namespace

std::vector<double> short_link_costs(const Scenario& scenario) {
  // The shortest cut link alone sets the lookahead, so the cost must rise steeply. Among the very
  // shortest it rises slowly, or a few links would use up the range of METIS's weights.
  constexpr double kMostCost = 1000;
  const double knee_s = to_seconds(typical_short_delay(scenario));
  std::vector<double> costs;
  costs.reserve(scenario.links.size());
  for (const LinkSpec& link : scenario.links) {
    const double shortness =
        knee_s / std::max(to_seconds(link.properties.delay), knee_s / kMostCost);
    const double squared = shortness * shortness;
    const bool never_cut = link.a == link.b || link.properties.delay == Time{};
    costs.push_back(never_cut ? 1 : std::min(shortness, squared * squared));
  }
  return scaled_to_sum_one(std::move(costs));
}

std::vector<double> traffic_costs(std::vector<double> link_packets) {
  constexpr double kIdleLinkShare = 0.01;
  const double total = std::accumulate(link_packets.begin(), link_packets.end(), 1.0);
  for (double& packets : link_packets) {
    packets += kIdleLinkShare * total / static_cast<double>(link_packets.size());
  }
  return scaled_to_sum_one(std::move(link_packets));
}

}  // namespace fedsim
