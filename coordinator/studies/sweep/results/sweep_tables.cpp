#include "coordinator/studies/sweep/results/sweep_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <ostream>

#include "common/text/csv.hpp"
#include "common/text/printable.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostOverviewPoints = 20;
constexpr std::size_t kMainSweepMetrics = 3;

std::vector<std::string> keys_of_axes(const Study& study) {
  std::vector<std::string> keys(study.axes.size());
  std::ranges::transform(study.axes, keys.begin(), &SweepAxis::key);
  return keys;
}

/// Each with a comma after it.
std::string leading_fields(const std::vector<std::string>& texts) {
  std::string fields;
  for (const std::string& text : texts) {
    fields += csv_field(text) + ',';
  }
  return fields;
}

std::string exact_field(std::optional<double> value) {
  return value ? fmt::format("{}", *value) : "";
}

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
  out << "trial," << leading_fields(keys_of_axes(study)) << "seed,status,error";
  for (const std::string& metric : study.metrics) {
    out << ',' << csv_field(metric);
  }
  out << '\n';
  const std::size_t seeds = study.seeds.size();
  for (std::size_t number = 0; number < findings.trials.size(); ++number) {
    const std::optional<TrialRecord>& trial = findings.trials[number];
    if (!trial) {
      continue;
    }
    const bool is_ok = trial->error.empty();
    out << fmt::format("{},{}{},{},{}", number,
                       leading_fields(values_at(study.axes, findings.points[number / seeds])),
                       study.seeds[number % seeds], is_ok ? "ok" : "failed",
                       csv_field(trial->error));
    for (std::size_t metric = 0; metric < study.metrics.size(); ++metric) {
      out << ',' << (is_ok ? exact_field(trial->metrics[metric]) : "");
    }
    out << '\n';
  }
}

void write_summary_table(const Study& study, const SweepFindings& findings, std::ostream& out) {
  out << leading_fields(keys_of_axes(study)) << "metric,trials,mean,ci_low,ci_high\n";
  for (std::size_t point = 0; point < findings.points.size(); ++point) {
    const std::string values = leading_fields(values_at(study.axes, findings.points[point]));
    for (std::size_t metric = 0; metric < study.metrics.size(); ++metric) {
      const auto [trials, mean, margin] = estimate_at(study, findings, point, metric);
      out << fmt::format("{}{},{},{},{},{}\n", values, csv_field(study.metrics[metric]), trials,
                         exact_field(mean), margin ? exact_field(*mean - *margin) : "",
                         margin ? exact_field(*mean + *margin) : "");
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
