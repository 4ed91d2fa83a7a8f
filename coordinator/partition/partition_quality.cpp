#include "coordinator/partition/partition_quality.hpp"

#include <cmath>
#include <numeric>

#include "coordinator/partition/load/load_estimates.hpp"
#include "coordinator/partition/methods/cut_problem.hpp"
#include "coordinator/partition/methods/efficiency.hpp"

namespace fedsim {
namespace {

double deviation_over_mean(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
  }
  return std::sqrt(squares / count) / mean;
}

void assess_cut_links(const Scenario& scenario, const Partition& partition, const NetworkLoad& load,
                      PartitionQuality& quality) {
  const std::vector<double> packets = load.link_packets();
  double all = 0;
  double crossing = 0;
  for (std::size_t at = 0; at < packets.size(); ++at) {
    all += packets[at];
    if (partition.domain_of(scenario.links[at].a) != partition.domain_of(scenario.links[at].b)) {
      crossing += packets[at];
      ++quality.cut_links;
    }
  }
  quality.cut_traffic = all > 0 ? crossing / all : 0;
}

}  // namespace

PartitionQuality assess_partition(LoadEstimates& estimates, const Partition& partition,
                                  const PartitionRequest& request) {
  const Scenario& scenario = estimates.scenario();
  const Parts parts = parts_of(partition);
  const auto shares = machine_shares(partition.domain_count(), request.machine_weights);
  const auto loads = work_by_part(node_work(scenario, estimates.measured()), parts, shares.size());
  const double total = std::accumulate(loads.begin(), loads.end(), ByPeriod{}).total();

  PartitionQuality quality{.lookahead = lookahead_of(scenario, parts)};
  assess_cut_links(scenario, partition, estimates.measured(), quality);
  std::vector<double> fullness;
  for (std::size_t part = 0; part < loads.size(); ++part) {
    quality.load_shares.push_back(loads[part].total() / total);
    fullness.push_back(quality.load_shares.back() / shares[part]);
  }
  quality.imbalance = deviation_over_mean(fullness);
  quality.efficiency = balance_efficiency(loads, shares);
  if (!request.federated) {
    quality.efficiency *= sync_efficiency(quality.lookahead, request.sync_cost);
  }
  return quality;
}

PartitionQuality assess_partition(const Scenario& scenario, const Routes& routes,
                                  const Partition& partition, const PartitionRequest& request) {
  LoadEstimates estimates(scenario, routes, request.profile);
  return assess_partition(estimates, partition, request);
}

}  // namespace fedsim
