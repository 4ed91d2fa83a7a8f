#include "coordinator/partition/methods/run_method.hpp"

#include <algorithm>
#include <functional>

#include "coordinator/partition/methods/baselines.hpp"
#include "coordinator/partition/methods/flow_graph.hpp"
#include "coordinator/partition/methods/link_costs.hpp"
#include "coordinator/partition/methods/threshold_sweep.hpp"

namespace fedsim {
namespace {

/// In the federated mode, a congested flow that crosses a border brings shadows and reruns.
constexpr double kCongestedPacketCost = 10;
/// In the conservative mode, a packet's way through the mail costs about two hops.
constexpr double kCrossingCost = 2;

void weigh_by_topology(CutProblem& problem, bool federated) {
  problem.work = node_bandwidth(problem.scenario);
  problem.link_costs = federated ? std::vector<double>(problem.scenario.links.size(), 1)
                                 : short_link_costs(problem.scenario);
}

void weigh_by_load(CutProblem& problem, const NetworkLoad& load, LoadEstimates& estimates,
                   bool federated) {
  problem.work = node_work(problem.scenario, load);
  std::vector<double> packets = load.link_packets();
  if (federated) {
    const std::vector<double> congested = estimates.forecast().congested_link_packets();
    for (std::size_t link = 0; link < packets.size(); ++link) {
      packets[link] += kCongestedPacketCost * congested[link];
    }
  }
  problem.link_costs = traffic_costs(std::move(packets));
}

void add_short_link_costs(CutProblem& problem) {
  std::ranges::transform(problem.link_costs, short_link_costs(problem.scenario),
                         problem.link_costs.begin(), std::plus<>());
}

}  // namespace

Parts run_method(std::string_view method, CutProblem problem, LoadEstimates& estimates,
                 const PartitionRequest& request) {
  if (method == "place" || method == "flow-graph") {
    weigh_by_load(problem, estimates.forecast().load(), estimates, request.federated);
  } else if (method == "prof" || method == "hprof") {
    weigh_by_load(problem, estimates.measured(), estimates, request.federated);
  } else {
    weigh_by_topology(problem, request.federated);
  }

  if (method == "random") {
    return cut_at_random(problem);
  }
  if (method == "k-cluster") {
    return grow_clusters(problem);
  }
  if (method == "flow-graph") {
    return cut_flow_graph(problem, estimates.routes(), estimates.forecast().flow_packets());
  }
  if (request.federated) {
    return cut_between_groups(problem, problem.inseparable);
  }
  if (method == "htop" || method == "hprof") {
    return sweep_thresholds(problem, request.sync_cost, method == "hprof" ? kCrossingCost : 0);
  }
  if (method != "top") {
    add_short_link_costs(problem);
  }
  return cut_between_groups(problem, problem.inseparable);
}

}  // namespace fedsim
