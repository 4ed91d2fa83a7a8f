#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/results/compare/accuracy_verdict.hpp"
#include "coordinator/results/compare/link_comparison.hpp"
#include "coordinator/results/compare/metric_comparison.hpp"
#include "coordinator/results/compare/routing_comparison.hpp"
#include "coordinator/results/compare/stored_run.hpp"
#include "coordinator/results/compare/total_comparison.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The flows that start in one domain, taken together.
struct DomainComparison {
  std::string name;
  Delivery baseline;
  Delivery trial;
};

/// The percentiles are of the transfers that finished.
struct CompletionTimes {
  std::size_t transfers = 0;
  std::size_t unfinished = 0;
  std::optional<double> median_s;
  std::optional<double> p99_s;
};

struct SizeClassComparison {
  std::string_view size;
  CompletionTimes baseline;
  CompletionTimes trial;
  FlooredError median;
  FlooredError p99;
};

struct Comparison {
  RunFacts baseline;
  RunFacts trial;
  std::vector<MetricComparison> per_flow;
  std::vector<MetricComparison> per_domain;
  LinkComparison per_link;
  std::vector<TotalComparison> totals;
  std::vector<DomainComparison> domains;
  std::vector<SizeClassComparison> completion_times;
  std::vector<LossComparison> losses;  // Empty if routes are fixed.
  std::optional<BgpComparison> bgp;
  JudgedRun judged;

  /// All that the verdict rests on.
  [[nodiscard]] AccuracyChecks checks() const;

  /// How many times smaller one of the trial's costs is than the baseline's.
  [[nodiscard]] double speed_up(double RunFacts::*cost) const {
    return baseline.*cost / trial.*cost;
  }
};

[[nodiscard]] Comparison compare_runs(const Scenario& scenario, const Partition& partition,
                                      const RunPair& runs, const FloorRuns& floors);

}  // namespace fedsim
