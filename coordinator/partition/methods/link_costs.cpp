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

}  // namespace

std::vector<double> short_link_costs(const Scenario& scenario) {
  std::vector<double> costs;
  costs.reserve(scenario.links.size());
  for (const LinkSpec& link : scenario.links) {
    // Below a microsecond, all links are equally hopeless to cut.
    costs.push_back(1 / to_seconds(std::max<Time>(link.properties.delay, 1us)));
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
