#pragma once

#include <functional>
#include <iosfwd>
#include <string>

#include "coordinator/studies/tuning/setting_search.hpp"

namespace fedsim {

struct TuningRequest {
  TuningGoal goal;
  /// Whether the user has chosen these, so that they stay as the plan has them.
  bool fixes_precision = false;
  bool fixes_interval = false;
};

struct Tuning : SearchOutcome {
  TuningGoal goal;
  SamplePlan sample;
  ErrorEstimates chaos_floor;
  ErrorEstimates noise_floor;
  Mode baseline_mode = Mode::kSequential;
  double baseline_wall_s = 0;

  [[nodiscard]] const TuningTrial& choice() const { return trials[chosen]; }
  /// Of one of the two floors, the highest among the goal's metrics.
  [[nodiscard]] ErrorEstimate highest(const ErrorEstimates& floor) const {
    const ErrorEstimate* largest = largest_estimate(floor, goal.metrics);
    return largest == nullptr ? ErrorEstimate{} : *largest;
  }
};

/// Searches the precision and interval of the `federated` plan on a sample, and tells `say` of each
/// step. Throws InputError if the sample has no value for the goal's metrics.
[[nodiscard]] Tuning tune_scenario(const Scenario& scenario, const Routes& routes,
                                   const RunPlan& federated, const RunPlan& exact,
                                   const TuningRequest& request,
                                   const std::function<void(const std::string&)>& say);

/// As options of `fedsim run`.
[[nodiscard]] std::string setting_options(const FederatedSetting& setting);

/// The table of trials, and what follows from it.
void print_tuning(const Tuning& tuning, bool can_be_conservative, std::ostream& out);
/// tune.json, without `files`.
[[nodiscard]] Json tuning_json(const Tuning& tuning);

}  // namespace fedsim
