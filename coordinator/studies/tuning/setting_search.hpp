#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "coordinator/studies/sampling/exact_sample.hpp"

namespace fedsim {

struct FederatedSetting {
  double precision = RunOptions::kDefaultPrecision;
  std::optional<Time> interval;  // Adaptive if empty.

  friend bool operator==(const FederatedSetting&, const FederatedSetting&) = default;
};

struct TuningTrial {
  FederatedSetting setting;
  ErrorEstimates errors;
  /// A projection for the whole run from counted work, so that timing noise decides nothing.
  double cost_s = 0;
  double exchange_cost_s = 0;  // The part of it that longer intervals save.
  double wall_s = 0;
  double critical_path_s = 0;
  double iterations_per_interval = 0;
  std::uint64_t unconverged_intervals = 0;
  unsigned seeds = 1;
};

struct TuningGoal {
  double target_error = 0;
  std::vector<std::string_view> metrics;

  /// The largest among the metrics.
  [[nodiscard]] double error_of(const TuningTrial& trial) const;
  /// What the error may well be over the whole run, with another seed.
  [[nodiscard]] double error_with_margin(const TuningTrial& trial) const;
  [[nodiscard]] bool is_met_by(const TuningTrial& trial) const {
    return error_of(trial) <= target_error;
  }
  [[nodiscard]] bool is_safely_met_by(const TuningTrial& trial) const {
    return error_with_margin(trial) <= target_error;
  }
};

struct SearchSpace {
  std::optional<double> fixed_precision;
  bool fixes_interval = false;
  std::optional<Time> interval;  // The one to start with.
  Time usual_interval{};         // Where adaptive ones start.
  Time longest_interval{};       // That the sample can judge.
};

struct SearchOutcome {
  std::vector<TuningTrial> trials;  // In the order in which they ran.
  std::size_t chosen = 0;
};

using TrialRunner = std::function<TuningTrial(const FederatedSetting&, SampleSeed)>;

/// Looks for the cheapest setting that safely meets the goal under two seeds. If there is none, it
/// chooses one of those that come closest.
[[nodiscard]] SearchOutcome search_settings(const TuningGoal& goal, const SearchSpace& space,
                                            const TrialRunner& run_trial);

}  // namespace fedsim
