#include "coordinator/runtime/modes/auto_mode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "coordinator/collect/sample.hpp"
#include "coordinator/partition/methods/cut_problem.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"
#include "coordinator/runtime/modes/federated/congestion_map.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"
#include "coordinator/runtime/modes/shared/expected_traffic.hpp"
#include "coordinator/runtime/modes/sync_cost.hpp"
#include "coordinator/wording/in_words.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kAutoSampleEvents = 200'000;
constexpr std::size_t kAutoProbeWindows = 500;
/// A shorter run would be over before workers had started.
constexpr double kShortestParallelS = 0.1;
constexpr double kApproximateMustGain = 1.1;
// Factors on a domain's own work, for rollback points and summaries, and for shadows and reruns.
constexpr double kFederatedOverhead = 1.1;
constexpr double kCongestedOverhead = 2;
/// Hops come in groups, as one event takes a packet over several.
constexpr double kHopsPerEvent = 3;

struct ModeCandidate {
  RunPlan plan;
  double seconds = std::numeric_limits<double>::infinity();
};

class ModePredictor {
 public:
  ModePredictor(const Scenario& scenario, const Routes& routes, const RunOptions& options)
      : scenario_(scenario), routes_(routes), options_(options), cores_(expected_cores(options)) {
    const PredictedLoad load = predict_load(scenario, routes, scenario.duration);
    is_congested_ = !CongestionMap(load.utilization).empty();
    const Partition whole{std::vector<DomainId>(scenario.nodes.size()), {""}};
    hops_ = ExpectedTraffic(scenario, routes, whole).hop_rate() * to_seconds(scenario.duration);

    RunObserver nobody;
    const Sample sample = simulate_sample(scenario, routes, kAutoSampleEvents, Time{}, nobody);
    // The work of radios has little to do with the hops of flows.
    const double scale =
        scenario.radio
            ? to_seconds(scenario.duration) / to_seconds(std::max(sample.reached, Time{1}))
            : hops_ / std::max(1.0, static_cast<double>(sample.packet_hops));
    sequential.seconds =
        sample.cpu_s * (sample.reached < scenario.duration ? std::max(1.0, scale) : 1);
    sequential.plan.options = options;
    sequential.plan.options.mode = Mode::kSequential;
  }

  [[nodiscard]] unsigned cores() const { return cores_; }
  [[nodiscard]] bool could_gain() const {
    return cores_ > 1 && sequential.seconds > kShortestParallelS;
  }

  /// Each mode gets the cut that suits it.
  void consider(PartitionRequest request) {
    for (const Mode mode : {Mode::kConservative, Mode::kFederated}) {
      request.federated = mode == Mode::kFederated;
      RunPlan plan{options_, make_partition(scenario_, routes_, request),
                   partition_method_name(request)};
      plan.options.mode = mode;
      plan.options.workers = automatic_workers(options_);
      if (plan.partition.domain_count() > 1) {
        ModeCandidate& best = request.federated ? federated : conservative;
        if (const double seconds = predict_s(plan); seconds < best.seconds) {
          best = {std::move(plan), seconds};
        }
      }
    }
  }

  ModeCandidate sequential;
  ModeCandidate conservative;
  ModeCandidate federated;

 private:
  [[nodiscard]] double parallel_s(const std::vector<double>& work,
                                  const ExpectedTraffic& traffic) const {
    const double per_core = std::accumulate(work.begin(), work.end(), 0.0) / cores_;
    return sequential.seconds * std::max(std::ranges::max(work), per_core) /
           traffic.sequential_work();
  }

  double predict_s(const RunPlan& plan) {
    const std::size_t domains = plan.partition.domain_count();
    if (!costs_) {
      const std::size_t probed =
          std::min<std::size_t>(domains, std::max(cores_, plan.options.workers));
      costs_ = measure_sync_costs(plan.options, probed, kAutoProbeWindows);
    }
    const ExpectedTraffic traffic(scenario_, routes_, plan.partition);
    const double start_up_s = to_seconds(costs_->start_up);
    if (plan.options.mode == Mode::kFederated) {
      return start_up_s + parallel_s(traffic.federated_work(), traffic) *
                              (is_congested_ ? kCongestedOverhead : kFederatedOverhead);
    }
    if (find_zero_delay_cut(scenario_, plan.partition) != nullptr) {
      return std::numeric_limits<double>::infinity();
    }
    const Time lookahead = schedule_of(find_cut(scenario_, routes_, plan.partition)).grain;
    const double events = std::max(1.0, hops_ / kHopsPerEvent);
    const double windows = std::min(to_seconds(scenario_.duration) / to_seconds(lookahead), events);
    // By chance alone, some domain has more than its share of a short window's events.
    const double unevenness = 1 + std::sqrt(windows * static_cast<double>(domains) / events);
    return start_up_s + windows * to_seconds(costs_->window) +
           parallel_s(traffic.conservative_work(), traffic) * unevenness;
  }

  const Scenario& scenario_;
  const Routes& routes_;
  const RunOptions& options_;
  unsigned cores_;
  bool is_congested_ = false;
  double hops_ = 0;
  std::optional<SyncCosts> costs_;
};

std::size_t most_domains(const Scenario& scenario, const PartitionRequest& request) {
  NodeGroups groups(scenario.nodes.size());
  if (request.keep_as_whole) {
    join_each_as(scenario, groups);
  }
  return groups.count();
}

std::string describe_choice(const RunPlan& plan) {
  if (plan.options.mode == Mode::kSequential) {
    return "sequential (exact)";
  }
  return fmt::format(
      "{} in {} domains",
      plan.options.mode == Mode::kFederated ? "federated (approximate)" : "conservative (exact)",
      plan.partition.domain_count());
}

}  // namespace

RunPlan choose_mode(const Scenario& scenario, const Routes& routes, const PartitionRequest& request,
                    const RunOptions& options) {
  ModePredictor predictor(scenario, routes, options);
  // A request that cannot be met is refused even if the run would need no partition.
  if (predictor.could_gain() || !is_open(request) || request.keep_as_whole) {
    predictor.consider(request);
  }
  if (predictor.could_gain() && is_open(request)) {
    PartitionRequest by_cores = request;
    by_cores.domains = std::min<std::size_t>(predictor.cores(), most_domains(scenario, request));
    predictor.consider(by_cores);
  }

  const ModeCandidate* best = &predictor.sequential;
  std::string times = fmt::format("sequential {:.3g} s", best->seconds);
  for (const auto& [candidate, margin] : {std::pair(&predictor.conservative, 1.0),
                                          std::pair(&predictor.federated, kApproximateMustGain)}) {
    if (std::isfinite(candidate->seconds)) {
      times += fmt::format(", {} {:.3g} s", kModeNames[index(candidate->plan.options.mode)],
                           candidate->seconds);
      best = candidate->seconds * margin < best->seconds ? candidate : best;
    }
  }
  RunPlan plan = best->plan;
  plan.reason = fmt::format("auto chose {}; predicted on {}: {}", describe_choice(best->plan),
                            count_in_words(predictor.cores(), "core"), times);
  return plan;
}

}  // namespace fedsim
