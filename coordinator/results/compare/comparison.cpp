#include "coordinator/results/compare/comparison.hpp"

#include <limits>

#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

struct TransferSizeClass {
  std::string_view name;
  double above_bytes = 0;
  double up_to_bytes = std::numeric_limits<double>::infinity();
};

constexpr std::array<TransferSizeClass, 6> kTransferSizeClasses{{{"all"},
                                                                 {"up to 10 kB", 0, 1e4},
                                                                 {"10 to 100 kB", 1e4, 1e5},
                                                                 {"100 kB to 1 MB", 1e5, 1e6},
                                                                 {"1 to 10 MB", 1e6, 1e7},
                                                                 {"over 10 MB", 1e7}}};

CompletionTimes completion_times_of(const StoredRun& run, const TransferSizeClass& size) {
  CompletionTimes times;
  std::vector<double> finished;
  for (const StoredTransfer& transfer : run.transfers) {
    if (transfer.bytes > size.above_bytes && transfer.bytes <= size.up_to_bytes) {
      ++times.transfers;
      if (transfer.completion_s) {
        finished.push_back(*transfer.completion_s);
      }
    }
  }
  times.unfinished = times.transfers - finished.size();
  if (!finished.empty()) {
    times.median_s = percentile_of(finished, 50);
    times.p99_s = percentile_of(finished, 99);
  }
  return times;
}

std::vector<SizeClassComparison> compare_completion_times(const RunPair& runs,
                                                          const FloorRuns& floors) {
  std::vector<SizeClassComparison> rows;
  for (const TransferSizeClass& size : kTransferSizeClasses) {
    const auto change_in = [&](std::optional<double> CompletionTimes::*time) {
      return with_floors(runs, floors, [&](const RunPair& pair) {
        return relative_change(completion_times_of(pair.baseline, size).*time,
                               completion_times_of(pair.trial, size).*time);
      });
    };
    const CompletionTimes baseline = completion_times_of(runs.baseline, size);
    const CompletionTimes trial = completion_times_of(runs.trial, size);
    if (baseline.transfers + trial.transfers > 0) {
      rows.push_back({size.name, baseline, trial, change_in(&CompletionTimes::median_s),
                      change_in(&CompletionTimes::p99_s)});
    }
  }
  return rows;
}

/// Puts flows into named groups, between which errors are then measured.
struct FlowGrouping {
  static constexpr std::size_t kNoGroup = std::numeric_limits<std::size_t>::max();

  std::vector<std::string_view> names;
  std::vector<std::size_t> group_of_flow;  // Empty if each flow stands alone.

  [[nodiscard]] std::vector<Delivery> deliveries(const StoredRun& run) const {
    if (group_of_flow.empty()) {
      return run.flows;
    }
    std::vector<Delivery> sums(names.size());
    for (std::size_t i = 0; i < run.flows.size(); ++i) {
      sums[group_of_flow[i]].add(run.flows[i]);
    }
    return sums;
  }
};

FlowGrouping each_flow_alone(const Scenario& scenario) {
  FlowGrouping grouping;
  for (const FlowSpec& flow : scenario.flows) {
    grouping.names.emplace_back(flow.name);
  }
  return grouping;
}

/// A domain in which no flow starts gets no group, or it would pass for one without error.
FlowGrouping flows_by_source_domain(const Scenario& scenario, const Partition& partition) {
  FlowGrouping grouping;
  std::vector<std::size_t> group_of_domain(partition.domain_count(), FlowGrouping::kNoGroup);
  for (const FlowSpec& flow : scenario.flows) {
    const std::size_t domain = index(partition.domain_of(flow.from));
    if (group_of_domain[domain] == FlowGrouping::kNoGroup) {
      group_of_domain[domain] = grouping.names.size();
      grouping.names.emplace_back(partition.names[domain]);
    }
    grouping.group_of_flow.push_back(group_of_domain[domain]);
  }
  return grouping;
}

std::vector<MetricComparison> compare_metrics(const FlowGrouping& grouping, const RunPair& runs,
                                              const FloorRuns& floors) {
  std::vector<MetricComparison> rows;
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    auto row = compare_metric(metric.name, runs, floors, [&](const RunPair& pair) {
      return summarise_errors(metric, grouping.deliveries(pair.baseline),
                              grouping.deliveries(pair.trial));
    });
    if (row) {
      row->worst_name = grouping.names[row->error.worst_position];
      rows.push_back(*row);
    }
  }
  return rows;
}

std::vector<DomainComparison> list_domain_deliveries(const FlowGrouping& domains,
                                                     const RunPair& runs) {
  const auto baseline = domains.deliveries(runs.baseline);
  const auto trial = domains.deliveries(runs.trial);
  std::vector<DomainComparison> rows;
  for (std::size_t i = 0; i < domains.names.size(); ++i) {
    rows.push_back({std::string(domains.names[i]), baseline[i], trial[i]});
  }
  return rows;
}

}  // namespace

AccuracyChecks Comparison::checks() const {
  AccuracyChecks all;
  for (const MetricComparison& row : per_flow) {
    const auto floor = row.chaos_floor ? std::optional(row.chaos_floor->rms) : std::nullopt;
    all.push_back(check_flow_error(row.metric, row.error.rms, floor, row.error.count));
    all.back().worst_name = row.error.worst > 0 ? row.worst_name : "";
  }
  for (const TotalComparison& total : totals) {
    all.push_back(total.bias);
  }
  all.insert(all.end(), per_link.checks.begin(), per_link.checks.end());
  if (bgp) {
    all.insert(all.end(), bgp->checks.begin(), bgp->checks.end());
  }
  return all;
}

Comparison compare_runs(const Scenario& scenario, const Partition& partition, const RunPair& runs,
                        const FloorRuns& floors) {
  const FlowGrouping domains = flows_by_source_domain(scenario, partition);
  Comparison comparison{.baseline = runs.baseline.facts,
                        .trial = runs.trial.facts,
                        .per_flow = compare_metrics(each_flow_alone(scenario), runs, floors),
                        .per_domain = compare_metrics(domains, runs, floors),
                        .per_link = compare_links(scenario, runs, floors),
                        .totals = compare_totals(runs, floors),
                        .domains = list_domain_deliveries(domains, runs),
                        .completion_times = compare_completion_times(runs, floors)};
  comparison.judged = {comparison.trial.mode, scenario.radio != nullptr,
                       comparison.trial.mode != comparison.baseline.mode &&
                           comparison.trial.wall_s > comparison.baseline.wall_s};
  if (scenario.routing) {
    comparison.losses = compare_losses(runs, floors);
    if (scenario.routing->has_bgp()) {
      comparison.bgp = compare_bgp(runs, floors);
    }
  }
  return comparison;
}

}  // namespace fedsim
