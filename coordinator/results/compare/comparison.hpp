#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/results/compare/routing_comparison.hpp"
#include "coordinator/results/compare/stored_run.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct MetricComparison {
  std::string_view metric;
  ErrorSummary error;
  std::string worst_name;  // Of the flow or domain.
  std::optional<ErrorSummary> noise_floor;
};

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

struct CompletionChange {
  std::optional<double> median;
  std::optional<double> p99;
};

struct SizeClassComparison {
  std::string_view size;
  CompletionTimes baseline;
  CompletionTimes trial;
  CompletionChange error;
  CompletionChange noise_floor;
};

struct Comparison {
  RunFacts baseline;
  RunFacts trial;
  bool has_noise_floor = false;
  std::vector<MetricComparison> per_flow;
  std::vector<MetricComparison> per_domain;
  std::vector<DomainComparison> domains;
  std::vector<SizeClassComparison> completion_times;
  std::vector<LossComparison> losses;  // Empty if routes are fixed.
  std::optional<BgpComparison> bgp;

  /// How many times smaller one of the trial's costs is than the baseline's.
  [[nodiscard]] double speed_up(double RunFacts::*cost) const {
    return baseline.*cost / trial.*cost;
  }
};

/// `seeds` are two exact runs that differ only in their seed; they give the noise floor.
[[nodiscard]] Comparison compare_runs(const Scenario& scenario, const Partition& partition,
                                      const RunPair& runs, const std::optional<RunPair>& seeds);

}  // namespace fedsim
