#include "coordinator/studies/sweep/trial/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "coordinator/results/compare/result_table.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

struct NetworkMetric {
  std::string_view name;
  bool MetricScope::*needs = nullptr;
  std::string_view short_name{};
};

constexpr auto kNetworkMetrics = std::to_array<NetworkMetric>({
    {"mean_delay_s", nullptr, "delay"},
    {"loss_ratio", nullptr, "loss"},
    {"delivery_ratio", &MetricScope::has_radios, "delivery"},
    {"goodput_bps", nullptr, "goodput"},
    {"fairness"},
    {"sent_packets"},
    {"received_packets"},
    {"lost_packets"},
    {"received_bytes"},
    {"peak_utilization"},
    {"mean_completion_s", &MetricScope::has_tcp, "completion"},
    {"p99_completion_s", &MetricScope::has_tcp},
    {"unfinished_transfers", &MetricScope::has_tcp},
    {"convergence_s", &MetricScope::has_bgp, "convergence"},
    {"updates", &MetricScope::has_bgp},
    {"unconverged_intervals", &MetricScope::may_be_federated},
    {"iterations_per_interval", &MetricScope::compares_costs},
    {"wall_s", &MetricScope::compares_costs},
    {"critical_path_s", &MetricScope::compares_costs},
});

constexpr auto kFlowMetricColumns = std::to_array<std::string_view>(
    {"sent_packets", "received_packets", "lost_packets", "received_bytes", "mean_delay_s",
     "goodput_bps", "completion_s", "transfers", "unfinished_transfers", "lost_no_route",
     "lost_ttl", "lost_link_down"});
constexpr auto kLinkMetricColumns =
    std::to_array<std::string_view>({"sent_packets", "dropped_packets", "utilization",
                                     "lost_packets", "marked_packets", "mean_queue_delay_s"});

/// A field of flows.csv or links.csv.
struct RowMetric {
  bool is_of_flow = false;
  std::string entry;
  std::string column;

  [[nodiscard]] std::optional<std::size_t> row_in(const Scenario& scenario) const {
    const auto name_of = [&](NodeId node) { return scenario.nodes[index(node)].name; };
    const auto name_of_row = [&](std::size_t row) {
      const auto arc = id_at<ArcId>(row);
      return is_of_flow ? scenario.flows[row].name
                        : name_of(scenario.tail(arc)) + "-" + name_of(scenario.head(arc));
    };
    for (std::size_t row = 0;
         row < (is_of_flow ? scenario.flows.size() : scenario.wired_arc_count()); ++row) {
      if (name_of_row(row) == entry) {
        return row;
      }
    }
    return std::nullopt;
  }
};

std::optional<RowMetric> as_row_metric(const std::string& name) {
  const std::size_t first = name.find('.');
  const std::size_t last = name.rfind('.');
  if (first == last || !(name.starts_with("flows.") || name.starts_with("links."))) {
    return std::nullopt;
  }
  return RowMetric{name.starts_with("flows."), name.substr(first + 1, last - first - 1),
                   name.substr(last + 1)};
}

void check_row_metric(const RowMetric& metric, const Scenario& scenario) {
  using Columns = std::span<const std::string_view>;
  const Columns columns = metric.is_of_flow ? Columns(kFlowMetricColumns) : kLinkMetricColumns;
  if (std::ranges::count(columns, metric.column) == 0) {
    throw InputError(
        fmt::format("'{}' is not one of {}", printable(metric.column), fmt::join(columns, ", ")));
  }
  if (!metric.row_in(scenario)) {
    throw InputError(fmt::format("there is no {} '{}'", metric.is_of_flow ? "flow" : "link",
                                 printable(metric.entry)));
  }
}

MetricValues read_metric_column(const std::filesystem::path& file, std::string_view name) {
  CsvReader table = open_result_table(file);
  const NumberColumn column(table, name);
  MetricValues values;
  while (table.next_row()) {
    values.push_back(column.value_if_any());
  }
  return values;
}

using MetricsByName = std::map<std::string, std::optional<double>>;

std::optional<double> ratio_if_any(double part, double whole) {
  return whole > 0 ? std::optional(part / whole) : std::nullopt;
}

void measure_deliveries(const std::vector<Delivery>& flows, MetricsByName& found) {
  Delivery sum;
  double squares = 0;
  double senders = 0;
  for (const Delivery& flow : flows) {
    sum.add(flow);
    squares += flow.goodput_bps * flow.goodput_bps;
    senders += flow.sent_packets > 0 ? 1 : 0;
  }
  found["mean_delay_s"] = ratio_if_any(sum.total_delay_s, sum.received_packets);
  found["loss_ratio"] = ratio_if_any(sum.lost_packets, sum.sent_packets);
  found["delivery_ratio"] = ratio_if_any(sum.received_packets, sum.sent_packets);
  found["goodput_bps"] = sum.goodput_bps;
  found["fairness"] = ratio_if_any(sum.goodput_bps * sum.goodput_bps, senders * squares);
  found["sent_packets"] = sum.sent_packets;
  found["received_packets"] = sum.received_packets;
  found["lost_packets"] = sum.lost_packets;
}

void measure_completions(const std::vector<StoredTransfer>& transfers, MetricsByName& found) {
  std::vector<double> times;
  for (const StoredTransfer& transfer : transfers) {
    if (transfer.completion_s) {
      times.push_back(*transfer.completion_s);
    }
  }
  std::ranges::sort(times);
  found["unfinished_transfers"] = static_cast<double>(transfers.size() - times.size());
  found["mean_completion_s"] = ratio_if_any(std::accumulate(times.begin(), times.end(), 0.0),
                                            static_cast<double>(times.size()));
  if (!times.empty()) {
    found["p99_completion_s"] = times[(99 * times.size() + 99) / 100 - 1];
  }
}

MetricsByName measure_network(const ResultLocator& locate, const Scenario& scenario) {
  const StoredRun run = read_stored_run(locate, scenario);
  MetricsByName found{
      {"unconverged_intervals", static_cast<double>(run.facts.unconverged_intervals)},
      {"iterations_per_interval", run.facts.iterations_per_interval},
      {"wall_s", run.facts.wall_s},
      {"critical_path_s", run.facts.critical_path_s}};
  measure_deliveries(run.flows, found);
  measure_completions(run.transfers, found);
  double& bytes = found["received_bytes"].emplace();
  for (const auto& value : read_metric_column(locate(kFlowsFile), "received_bytes")) {
    bytes += value.value_or(0);
  }
  std::optional<double>& peak = found["peak_utilization"];
  for (const auto& value : read_metric_column(locate(kLinksFile), "utilization")) {
    peak = std::max(peak, value);
  }
  for (const StoredPhase& phase : run.phases) {
    found["convergence_s"] = phase.convergence_s;
    found["updates"] = found["updates"].value_or(0) + static_cast<double>(phase.updates);
  }
  return found;
}

}  // namespace

std::vector<std::string> usual_metrics(const MetricScope& scope) {
  std::vector<std::string> names;
  for (const NetworkMetric& metric : kNetworkMetrics) {
    if (metric.needs == nullptr || scope.*metric.needs) {
      names.emplace_back(metric.name);
    }
  }
  return names;
}

std::string resolve_metric(const std::string& name, const MetricScope& scope,
                           const Scenario& scenario) {
  if (const auto metric = as_row_metric(name)) {
    check_row_metric(*metric, scenario);
    return name;
  }
  std::vector<std::string_view> known;
  for (const NetworkMetric& metric : kNetworkMetrics) {
    known.push_back(metric.name);
    if (name != metric.name && name != metric.short_name) {
      continue;
    }
    const bool needs_tcp = metric.needs == &MetricScope::has_tcp;
    if ((needs_tcp || metric.needs == &MetricScope::has_bgp) && !(scope.*metric.needs)) {
      throw InputError(
          fmt::format("'{}' needs a scenario with {}", name, needs_tcp ? "TCP" : "BGP"));
    }
    return std::string(metric.name);
  }
  const std::string hint = did_you_mean(name, known);
  throw InputError(fmt::format(
      "unknown metric '{}'{}", printable(name),
      hint.empty() ? fmt::format("; use flows.NAME.COLUMN, links.FROM-TO.COLUMN, or one of {}",
                                 fmt::join(known, ", "))
                   : hint));
}

MetricValues measure_metrics(const std::vector<std::string>& names, const ResultLocator& locate,
                             const Scenario& scenario) {
  MetricsByName found = measure_network(locate, scenario);
  MetricValues values;
  for (const std::string& name : names) {
    const auto metric = as_row_metric(name);
    if (const auto row = metric ? metric->row_in(scenario) : std::nullopt) {
      const auto file = locate(metric->is_of_flow ? kFlowsFile : kLinksFile);
      found[name] = read_metric_column(file, metric->column).at(*row);
    }
    values.push_back(found[name]);
  }
  return values;
}

}  // namespace fedsim
