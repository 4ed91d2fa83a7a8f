#include "coordinator/runtime/modes/sync_cost.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"
#include "coordinator/runtime/modes/simulate.hpp"

namespace fedsim {
namespace {

constexpr Time kProbeDelay = 1ms;
constexpr std::size_t kProbePeriods = 5;
constexpr std::size_t kProbeWindows = 2000;

/// Notes the wall time at the end of each period.
class PeriodClock : public RunObserver {
 public:
  void sampled(Time /*start*/, Time /*end*/, std::span<const FlowCounters> /*flows*/,
               std::span<const ArcCounters> /*arcs*/) override {
    ends.push_back(std::chrono::steady_clock::now());
  }

  std::vector<std::chrono::steady_clock::time_point> ends;
};

/// A ring of one-node domains, each of which sends the next one a packet in every window.
Scenario probe_ring(std::size_t domains, std::size_t windows_per_period) {
  Scenario ring;
  ring.series = kProbeDelay * static_cast<std::int64_t>(windows_per_period);
  ring.duration = ring.series * static_cast<std::int64_t>(kProbePeriods);
  const Traffic traffic{std::make_shared<FlowProfile>(), Time{}, kNever, kProbeDelay, 100};
  for (std::size_t at = 0; at < domains; ++at) {
    const auto node = id_at<NodeId>(at);
    const auto next = id_at<NodeId>((at + 1) % domains);
    ring.nodes.push_back({.name = std::to_string(at)});
    ring.links.push_back({.a = node, .b = next, .properties = {.delay = kProbeDelay}});
    ring.flows.push_back({std::to_string(at), node, next, traffic});
  }
  return ring;
}

}  // namespace

SyncCosts measure_sync_costs(RunOptions options, std::size_t domains, std::size_t windows) {
  options.mode = Mode::kConservative;
  options.repartition_every.reset();
  options.domain_graph.reset();
  const std::size_t per_period = windows / kProbePeriods;
  const Scenario ring = probe_ring(std::max<std::size_t>(2, domains), per_period);
  Partition partition;
  for (const NodeSpec& node : ring.nodes) {
    partition.domain_of_node.push_back(id_at<DomainId>(partition.names.size()));
    partition.names.push_back(node.name);
  }

  if (options.cluster) {
    // The hosts start once for the whole command, so that is no cost of this mode.
    static_cast<void>(options.cluster->gather(std::max<std::size_t>(expected_cores(options), 2)));
  }
  PeriodClock clock;
  const auto start = std::chrono::steady_clock::now();
  static_cast<void>(simulate(ring, compute_routes(ring), partition, options, clock));
  const Time whole = std::chrono::steady_clock::now() - start;

  // The first period also makes the connections. The median of the others shrugs off a hiccup.
  std::vector<Time> periods;
  for (std::size_t at = 1; at < clock.ends.size(); ++at) {
    periods.emplace_back(clock.ends[at] - clock.ends[at - 1]);
  }
  std::ranges::sort(periods);
  const Time period = periods[(periods.size() - 1) / 2];
  return {period / static_cast<std::int64_t>(per_period),
          std::max(Time{}, whole - period * static_cast<std::int64_t>(kProbePeriods))};
}

Time measure_sync_cost(const RunOptions& options) {
  const std::size_t domains =
      options.cluster && options.workers == 0 ? expected_cores(options) : options.workers;
  return measure_sync_costs(options, domains, kProbeWindows).window;
}

}  // namespace fedsim
