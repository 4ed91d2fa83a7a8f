#include "coordinator/results/compare/link_comparison.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kWorstLinksListed = 5;
/// Each drop that is on the wrong link counts twice, so this is twice the usual allowance.
constexpr double kMisplacedDropsAllowance = 2 * kErrorAllowance;
/// The worst of many links is rough even between exact runs, so only a gross error fails it.
constexpr double kWorstLinkAllowance = 0.5;
constexpr double kWorstLinkFloorFactor = 2;
/// About what one overshoot of a small TCP window costs.
constexpr double kSlightDrops = 20;
constexpr double kSlightUtilization = 0.1;

struct LinkMetric {
  std::string_view name;
  double (*value)(const StoredLink&);
  std::string (*in_words)(double);
  /// It is added to the divisor, so that next to nothing against nothing is no large error.
  double slight = 0;

  [[nodiscard]] double error(double expected, double found) const {
    return expected == found ? 0
                             : std::abs(found - expected) / (std::min(expected, found) + slight);
  }
};

std::array<LinkMetric, 3> link_metrics_for(const StoredRun& baseline) {
  const Delivery all = sum_of_flows(baseline.flows);
  // A wait is slight if it would hardly show in a packet's delay. Without packets, all are.
  const double slight_wait_s =
      kErrorAllowance * all.delay_s().value_or(std::numeric_limits<double>::infinity());
  const auto wait_s = [](const StoredLink& link) {
    return link.wait_s.value_or(0) * std::min(1.0, link.sent_packets / kLeastCount);
  };
  return {{{"drops", [](const StoredLink& link) { return link.dropped_packets; }, number_in_words,
            kSlightDrops},
           {"wait", wait_s, seconds_in_words, slight_wait_s},
           {"utilization", [](const StoredLink& link) { return link.utilization; },
            percent_in_words, kSlightUtilization}}};
}

std::string direction_name(const Scenario& scenario, std::size_t position) {
  const auto arc = id_at<ArcId>(position);
  return scenario.nodes[index(scenario.tail(arc))].name + " to " +
         scenario.nodes[index(scenario.head(arc))].name;
}

/// An idle link is left out, or it would pass for one without error.
std::optional<ErrorSummary> summarise_link_errors(const LinkMetric& metric, const RunPair& runs) {
  std::vector<std::optional<double>> errors(runs.baseline.links.size());
  double baseline_sum = 0;
  double trial_sum = 0;
  for (std::size_t at = 0; at < errors.size(); ++at) {
    const StoredLink& expected = runs.baseline.links[at];
    const StoredLink& found = runs.trial.links[at];
    if (expected.sent_packets + found.sent_packets > 0) {
      errors[at] = metric.error(metric.value(expected), metric.value(found));
      baseline_sum += metric.value(expected);
      trial_sum += metric.value(found);
    }
  }
  return summarise_magnitudes(errors, relative_change(baseline_sum, trial_sum));
}

std::optional<double> misplaced_drop_share(const RunPair& runs) {
  double misplaced = 0;
  double all = 0;
  for (std::size_t at = 0; at < runs.baseline.links.size(); ++at) {
    const double expected = runs.baseline.links[at].dropped_packets;
    misplaced += std::abs(runs.trial.links[at].dropped_packets - expected);
    all += expected;
  }
  return misplaced / std::max(all, kLeastCount);
}

using ExactRuns = std::vector<const StoredRun*>;

/// By link: the error against the nearest value in the range that the exact runs span.
std::vector<double> errors_beyond(const LinkMetric& metric, const ExactRuns& exact,
                                  const StoredRun& run) {
  std::vector<double> errors;
  for (std::size_t at = 0; at < run.links.size(); ++at) {
    double low = std::numeric_limits<double>::infinity();
    double high = 0;
    for (const StoredRun* other : exact) {
      low = std::min(low, metric.value(other->links[at]));
      high = std::max(high, metric.value(other->links[at]));
    }
    const double found = metric.value(run.links[at]);
    errors.push_back(metric.error(std::clamp(found, low, high), found));
  }
  return errors;
}

/// The worst link of any exact run, judged by the others.
std::optional<double> worst_link_floor(const LinkMetric& metric, const ExactRuns& exact) {
  if (exact.size() < 2) {
    return std::nullopt;
  }
  double worst = 0;
  for (const StoredRun* run : exact) {
    ExactRuns others = exact;
    std::erase(others, run);
    worst = std::max(worst, std::ranges::max(errors_beyond(metric, others, *run)));
  }
  return worst;
}

AccuracyCheck check_worst_link(const Scenario& scenario, const LinkMetric& metric,
                               const RunPair& runs, const std::vector<double>& errors,
                               std::optional<double> floor) {
  const auto at = static_cast<std::size_t>(std::ranges::max_element(errors) - errors.begin());
  AccuracyCheck check{std::string(metric.name) + " of the worst link", errors[at], floor,
                      std::max(kWorstLinkAllowance, kWorstLinkFloorFactor * floor.value_or(0))};
  if (check.error > 0) {
    check.worst_name = direction_name(scenario, at);
    check.values = metric.in_words(metric.value(runs.trial.links[at])) + " against " +
                   metric.in_words(metric.value(runs.baseline.links[at]));
  }
  return check;
}

std::vector<DifferingLink> list_worst_links(const Scenario& scenario, const RunPair& runs,
                                            const std::vector<double>& errors) {
  std::vector<std::size_t> order(errors.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t at) { return errors[at] <= kErrorAllowance; });
  std::ranges::stable_sort(order, {}, [&](std::size_t at) { return -errors[at]; });
  order.resize(std::min(order.size(), kWorstLinksListed));
  std::vector<DifferingLink> links;
  for (const std::size_t at : order) {
    const auto arc = id_at<ArcId>(at);
    links.push_back({scenario.nodes[index(scenario.tail(arc))].name,
                     scenario.nodes[index(scenario.head(arc))].name, link_of(arc),
                     runs.baseline.links[at], runs.trial.links[at]});
  }
  return links;
}

}  // namespace

LinkComparison compare_links(const Scenario& scenario, const RunPair& runs,
                             const FloorRuns& floors) {
  ExactRuns exact{&runs.baseline};
  for (const StoredRun& run : floors.shifted) {
    exact.push_back(&run);
  }
  LinkComparison comparison;
  std::vector<double> all_errors(runs.baseline.links.size());
  for (const LinkMetric& metric : link_metrics_for(runs.baseline)) {
    auto row = compare_metric(metric.name, runs, floors, [&](const RunPair& pair) {
      return summarise_link_errors(metric, pair);
    });
    if (!row) {
      return {};
    }
    row->worst_name = direction_name(scenario, row->error.worst_position);
    comparison.metrics.push_back(*row);
    const std::vector<double> errors = errors_beyond(metric, exact, runs.trial);
    comparison.checks.push_back(
        check_worst_link(scenario, metric, runs, errors, worst_link_floor(metric, exact)));
    std::ranges::transform(all_errors, errors, all_errors.begin(), std::plus());
  }
  comparison.worst = list_worst_links(scenario, runs, all_errors);
  comparison.misplaced_drops = with_floors(runs, floors, misplaced_drop_share);
  const auto dropping_links = std::ranges::count_if(
      runs.baseline.links, [](const StoredLink& link) { return link.dropped_packets > 0; });
  comparison.checks.push_back(check_against_floor(
      "misplaced drops", comparison.misplaced_drops.error.value_or(0),
      comparison.misplaced_drops.chaos_floor, dropping_links, kMisplacedDropsAllowance));
  return comparison;
}

}  // namespace fedsim
