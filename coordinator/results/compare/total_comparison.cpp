#include "coordinator/results/compare/total_comparison.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

/// Four exact runs give only a rough standard deviation, so a total gets three of them.
constexpr double kTotalDeviations = 3;

using TotalValue = std::optional<double>;

std::vector<double> finished_times_of(const StoredRun& run) {
  std::vector<double> times;
  for (const StoredTransfer& transfer : run.transfers) {
    if (transfer.completion_s) {
      times.push_back(*transfer.completion_s);
    }
  }
  return times;
}

template <double Delivery::*Count>
TotalValue packet_total(const StoredRun& run) {
  return run.flows.empty() ? TotalValue() : sum_of_flows(run.flows).*Count;
}

TotalValue finished_total(const StoredRun& run) {
  return run.transfers.empty() ? TotalValue() : static_cast<double>(finished_times_of(run).size());
}

template <std::size_t Percent>
TotalValue completion_percentile(const StoredRun& run) {
  std::vector<double> times = finished_times_of(run);
  return times.empty() ? TotalValue() : percentile_of(times, Percent);
}

struct RunTotal {
  std::string_view key;
  std::string_view words;
  TotalValue (*value)(const StoredRun&);
  /// The bias that counts as none. It is wider for figures that rest on rare events.
  double allowance = 0;
  /// The bias of a count is relative to at least this. A time has none.
  double least = 0;
};

constexpr std::array<RunTotal, 7> kRunTotals{{
    {"received_packets", "packets delivered", packet_total<&Delivery::received_packets>, 0.01,
     kLeastCount},
    {"mean_delay_s", "mean delay",
     [](const StoredRun& run) { return sum_of_flows(run.flows).delay_s(); }, 0.02},
    {"lost_packets", "packets lost", packet_total<&Delivery::lost_packets>, 0.1, kLeastCount},
    {"finished_transfers", "finished transfers", finished_total, 0.01, kLeastCount},
    {"median_completion_s", "median completion", completion_percentile<50>, 0.02},
    {"p99_completion_s", "99th-percentile completion", completion_percentile<99>, 0.05},
    // A single reset can move all routes.
    {"session_resets", "BGP session resets",
     [](const StoredRun& run) { return run.session_resets; }, 0.1, 1},
}};

/// How far from the baseline's value, upwards or downwards, that of another exact run may well be.
double reach_of_chaos(const RunTotal& total, double baseline, std::span<const StoredRun> shifted,
                      bool upwards) {
  std::vector<double> offsets{0};
  for (const StoredRun& run : shifted) {
    offsets.push_back(total.value(run).value_or(baseline) - baseline);
  }
  const auto count = static_cast<double>(offsets.size());
  const double mean = std::accumulate(offsets.begin(), offsets.end(), 0.0) / count;
  double squares = 0;
  for (const double offset : offsets) {
    squares += (offset - mean) * (offset - mean);
  }
  const double deviation = std::sqrt(squares / std::max(1.0, count - 1));
  return kTotalDeviations * deviation + (upwards ? mean : -mean);
}

}  // namespace

std::vector<TotalComparison> compare_totals(const RunPair& runs, const FloorRuns& floors) {
  std::vector<TotalComparison> rows;
  for (const RunTotal& total : kRunTotals) {
    const FlooredError bias = with_floors(runs, floors, [&](const RunPair& pair) {
      return relative_change(total.value(pair.baseline), total.value(pair.trial), total.least);
    });
    if (!bias.error) {
      continue;
    }
    const double baseline = total.value(runs.baseline).value_or(0);
    const double trial = total.value(runs.trial).value_or(0);
    const double reach = reach_of_chaos(total, baseline, floors.shifted, trial > baseline);
    const bool is_time = total.least == 0;
    const auto in_words = is_time ? seconds_in_words : number_in_words;
    rows.push_back({total.key, is_time, baseline, trial, bias.noise_floor,
                    AccuracyCheck{std::string(total.words), *bias.error, bias.chaos_floor,
                                  total.allowance + reach / std::max(baseline, total.least), "",
                                  in_words(trial) + " against " + in_words(baseline)}});
  }
  return rows;
}

}  // namespace fedsim
