#pragma once

#include <doctest/doctest.h>
#include <functional>
#include <string>
#include <vector>

#include "coordinator/runtime/modes/simulate.hpp"
#include "tests/support/flow_measures.hpp"
#include "tests/support/network_builder.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {

/// A run's result, with all that its observer heard.
struct RecordedRun : RunResult {
  struct Period {
    Time start{};
    Time end{};
    std::vector<FlowCounters> flows;
    std::vector<ArcCounters> arcs;

    friend bool operator==(const Period&, const Period&) = default;
  };

  std::vector<Period> series;
  std::vector<IntervalRecord> accepted;
};

/// `on_news` comes before each call to the observer, and may throw.
RecordedRun record_run(
    const Scenario& scenario, const Partition& partition, const RunOptions& options,
    const std::function<void()>& on_news = [] {}, WarmUp* warm_up = nullptr);
RecordedRun record_sequential(const Scenario& scenario);

void check_same_results(const RecordedRun& run, const RecordedRun& expected);
/// The periods cover the run and add up to its totals, and no arc is busier than time allows.
void check_series(const Scenario& scenario, const RecordedRun& run);

/// Takes the domain of each node.
Partition partition_by_node(const std::vector<std::size_t>& domains);
/// Scatters the nodes over two to six domains.
Partition scattered_partition(const Scenario& scenario, RandomStream& random);

/// A congested network with every kind of queue and flow, whose load moves until it ends at `stop`.
/// Rates, sizes and times are round, so that many events coincide.
Scenario busy_random_scenario(RandomStream& random, Time stop);

}  // namespace fedsim::testing
