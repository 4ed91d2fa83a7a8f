#include "coordinator/studies/sweep/results/sweep_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <ostream>

#include "common/text/printable.hpp"
#include "coordinator/store/csv_writer.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostOverviewPoints = 20;
constexpr std::size_t kMainSweepMetrics = 3;

std::vector<std::string> keys_of_axes(const Study& study) {
  std::vector<std::string> keys(study.axes.size());
  std::ranges::transform(study.axes, keys.begin(), &SweepAxis::key);
  return keys;
}

VerbatimField exact_field(std::optional<double> value) {
  return {value ? fmt::format("{}", *value) : ""};
}

/// A column for each of the names, in a part that has a value for each.
template <class Part, class Value>
std::vector<Column<Part>> columns_named(const std::vector<std::string>& names, Value value) {
  std::vector<Column<Part>> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) {
    columns.emplace_back(name, columns.size(), value);
  }
  return columns;
}

using AxisValues = std::vector<std::string>;

std::vector<Column<AxisValues>> axis_columns(const std::vector<std::string>& keys) {
  return columns_named<AxisValues>(keys,
                                   [](auto& values, std::size_t axis) { return values[axis]; });
}

constexpr auto kTrialNumberColumns = std::to_array<Column<std::size_t>>({
    {"trial", [](std::size_t number) { return number; }},
});

struct TrialEnding {
  std::uint64_t seed = 0;
  std::string_view error;
};

constexpr auto kTrialEndingColumns = std::to_array<Column<TrialEnding>>({
    {"seed", [](auto& trial) { return trial.seed; }},
    {"status", [](auto& trial) { return trial.error.empty() ? "ok" : "failed"; }},
    {"error", [](auto& trial) { return trial.error; }},
});

struct EstimatedMetric {
  std::string_view name;
  MeanEstimate estimate;

  /// An end of the confidence interval, for a side of -1 or 1.
  [[nodiscard]] std::optional<double> bound(double side) const {
    return estimate.margin ? std::optional(*estimate.mean + side * *estimate.margin) : std::nullopt;
  }
};

constexpr auto kEstimateColumns = std::to_array<Column<EstimatedMetric>>({
    {"metric", [](auto& metric) { return metric.name; }},
    {"trials", [](auto& metric) { return metric.estimate.trials; }},
    {"mean", [](auto& metric) { return exact_field(metric.estimate.mean); }},
    {"ci_low", [](auto& metric) { return exact_field(metric.bound(-1)); }},
    {"ci_high", [](auto& metric) { return exact_field(metric.bound(1)); }},
});

std::string overview_cell(const MeanEstimate& estimate) {
  if (!estimate.mean) {
    return "-";
  }
  return fmt::format("{:.5g}", *estimate.mean) +
         (estimate.margin ? fmt::format(" +- {:.2g}", *estimate.margin) : "");
}

void print_aligned_rows(const std::vector<std::vector<std::string>>& rows, std::ostream& out) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column + 1 < row.size(); ++column) {
      widths[column] = std::max(widths[column], printable(row[column]).size() + 2);
    }
  }
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      out << fmt::format("{:<{}}", printable(row[column]), widths[column]);
    }
    out << '\n';
  }
}

}  // namespace

void write_trials_table(const Study& study, const SweepFindings& findings, std::ostream& out) {
  const std::vector<std::string> keys = keys_of_axes(study);
  const auto axes = axis_columns(keys);
  const auto metrics =
      columns_named<TrialRecord>(study.metrics, [](auto& trial, std::size_t metric) {
        return exact_field(trial.error.empty() ? trial.metrics[metric] : std::nullopt);
      });
  CsvWriter<std::size_t, AxisValues, TrialEnding, TrialRecord> table(out, kTrialNumberColumns, axes,
                                                                     kTrialEndingColumns, metrics);
  const std::size_t seeds = study.seeds.size();
  for (std::size_t number = 0; number < findings.trials.size(); ++number) {
    if (const std::optional<TrialRecord>& trial = findings.trials[number]) {
      table.add(number, values_at(study.axes, findings.points[number / seeds]),
                TrialEnding{study.seeds[number % seeds], trial->error}, *trial);
    }
  }
}

void write_summary_table(const Study& study, const SweepFindings& findings, std::ostream& out) {
  const std::vector<std::string> keys = keys_of_axes(study);
  const auto axes = axis_columns(keys);
  CsvWriter<AxisValues, EstimatedMetric> table(out, axes, kEstimateColumns);
  for (std::size_t point = 0; point < findings.points.size(); ++point) {
    table.set(values_at(study.axes, findings.points[point]));
    for (std::size_t metric = 0; metric < study.metrics.size(); ++metric) {
      table.add(
          EstimatedMetric{study.metrics[metric], estimate_at(study, findings, point, metric)});
    }
  }
}

void print_sweep_overview(const Study& study, const SweepFindings& findings, std::ostream& out) {
  std::vector<std::size_t> points(findings.points.size());
  std::iota(points.begin(), points.end(), 0);
  std::vector<std::size_t> metrics(kMainSweepMetrics);
  std::iota(metrics.begin(), metrics.end(), 0);
  if (study.goal) {
    points = rank_points(study, findings);
    std::erase(metrics, goal_metric(study));
    metrics.insert(metrics.begin(), goal_metric(study));
  }
  points.resize(std::min(points.size(), kMostOverviewPoints));

  std::vector<std::vector<std::string>> rows{keys_of_axes(study)};
  for (const std::size_t metric : metrics) {
    rows.front().push_back(study.metrics[metric]);
  }
  for (const std::size_t point : points) {
    rows.push_back(values_at(study.axes, findings.points[point]));
    for (const std::size_t metric : metrics) {
      rows.back().push_back(overview_cell(estimate_at(study, findings, point, metric)));
    }
  }
  print_aligned_rows(rows, out);
  if (points.size() < findings.points.size()) {
    out << fmt::format("({} of {} points)\n", points.size(), findings.points.size());
  }
}

}  // namespace fedsim
