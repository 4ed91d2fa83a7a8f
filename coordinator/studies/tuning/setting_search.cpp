#include "coordinator/studies/tuning/setting_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace fedsim {
namespace {

/// From loose to tight. The default is in the middle, where bisection starts.
constexpr std::array kTunedPrecisions{0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005};
constexpr int kIntervalStep = 4;
/// For what differs between seeds, beyond the sample's own standard error.
constexpr double kSeedMargin = 1.15;
/// Costs, or shortfalls, within this factor count as equal.
constexpr double kAsGoodFactor = 1.15;
/// From here on, a setting that iterates less may well be cheaper.
constexpr double kCostlyIterations = 1.4;
constexpr double kCostlyExchangeShare = 0.25;

double root_mean_square(double a, double b) {
  return std::sqrt((a * a + b * b) / 2);
}

class SettingSearch {
 public:
  SettingSearch(const TuningGoal& goal, const SearchSpace& space, const TrialRunner& run_trial)
      : goal_(goal), space_(space), run_trial_(run_trial) {
    if (space.fixed_precision) {
      precisions_ = {*space.fixed_precision};
    }
  }

  SearchOutcome search() {
    bisect_precisions(space_.interval);
    if (!space_.fixes_interval) {
      shorten_until_safe();
    }
    try_cheaper_neighbours();
    while (goal_.is_safely_met_by(best()) && best().seeds == 1) {
      TuningTrial& finalist = best();
      confirm(finalist);
      if (!goal_.is_safely_met_by(finalist)) {
        try_tighter(finalist.setting);
      }
    }
    const auto chosen = static_cast<std::size_t>(&best() - trials_.data());
    return {std::move(trials_), chosen};
  }

 private:
  TuningTrial try_setting(const FederatedSetting& setting) {
    const auto known = std::ranges::find(trials_, setting, &TuningTrial::setting);
    return known != trials_.end() ? *known
                                  : trials_.emplace_back(run_trial_(setting, SampleSeed::kOwn));
  }

  void try_tighter(FederatedSetting setting) {
    const auto tighter =
        std::ranges::find_if(precisions_, [&](double each) { return each < setting.precision; });
    if (tighter != precisions_.end()) {
      try_setting({*tighter, setting.interval});
    }
  }

  void bisect_precisions(std::optional<Time> interval) {
    for (std::size_t first = 0, end = precisions_.size(); first < end;) {
      const std::size_t middle = (first + end) / 2;
      if (goal_.is_safely_met_by(try_setting({precisions_[middle], interval}))) {
        end = middle;
      } else {
        first = middle + 1;
      }
    }
  }

  /// Shorter intervals follow bursts that no precision resolves. It goes on while they help.
  void shorten_until_safe() {
    for (Time interval = space_.usual_interval / kIntervalStep;
         interval > Time{} && !goal_.is_safely_met_by(best()); interval /= kIntervalStep) {
      const double before = shortfall(best());
      const TuningTrial trial = try_setting({precisions_[precisions_.size() / 2], interval});
      if (goal_.is_safely_met_by(trial)) {
        bisect_precisions(interval);
      } else if (shortfall(trial) * kAsGoodFactor * kAsGoodFactor > before) {
        return;
      }
    }
  }

  void try_cheaper_neighbours() {
    const TuningTrial start = best();
    const bool iterates = start.iterations_per_interval >= kCostlyIterations;
    if (iterates) {
      try_tighter(start.setting);  // Its shadows may save more iterations than they cost.
    }
    if (space_.fixes_interval) {
      return;
    }
    const Time interval = start.setting.interval.value_or(space_.usual_interval);
    if (start.exchange_cost_s > kCostlyExchangeShare * start.cost_s) {
      const Time longer = std::min(interval * kIntervalStep, space_.longest_interval);
      if (longer > interval) {
        try_setting({start.setting.precision, longer});
      }
    } else if (iterates && interval / kIntervalStep > Time{}) {
      try_setting({start.setting.precision, interval / kIntervalStep});
    }
  }

  void confirm(TuningTrial& trial) const {
    const TuningTrial again = run_trial_(trial.setting, SampleSeed::kNext);
    for (ErrorEstimate& error : trial.errors) {
      if (const ErrorEstimate* other = find_estimate(again.errors, error.metric)) {
        error.rms = root_mean_square(error.rms, other->rms);
        error.sampled_rms = root_mean_square(error.sampled_rms, other->sampled_rms);
        error.upper_rms = std::max(error.upper_rms, other->upper_rms);
      }
    }
    ++trial.seeds;
  }

  /// 1 if the goal is safely met. It is a product, so that a metric that chance keeps far off the
  /// target does not hide what a setting does to the others.
  [[nodiscard]] double shortfall(const TuningTrial& trial) const {
    double product = 1;
    for (const std::string_view metric : goal_.metrics) {
      if (const ErrorEstimate* error = find_estimate(trial.errors, metric)) {
        product *= std::max(1.0, kSeedMargin * error->upper_rms / goal_.target_error);
      }
    }
    return product;
  }

  TuningTrial& best() {
    std::vector<TuningTrial*> field;
    field.reserve(trials_.size());
    for (TuningTrial& trial : trials_) {
      field.push_back(&trial);
    }
    const auto keep_least = [&](double factor, const auto& measure) {
      double least = std::numeric_limits<double>::infinity();
      for (const TuningTrial* trial : field) {
        least = std::min<double>(least, measure(*trial));
      }
      std::erase_if(field,
                    [&](const TuningTrial* each) { return measure(*each) > factor * least; });
    };
    keep_least(1, [&](const TuningTrial& trial) { return goal_.is_safely_met_by(trial) ? 0 : 1; });
    keep_least(1, [&](const TuningTrial& trial) { return goal_.is_met_by(trial) ? 0 : 1; });
    keep_least(kAsGoodFactor, [&](const TuningTrial& trial) { return shortfall(trial); });
    keep_least(kAsGoodFactor, [](const TuningTrial& trial) { return trial.cost_s; });
    // At about the same cost, the more careful setting is the better guard against what the sample
    // has missed.
    return **std::ranges::min_element(field, {}, [](const TuningTrial* trial) {
      return std::tuple(trial->setting.interval, trial->setting.precision);
    });
  }

  const TuningGoal& goal_;
  const SearchSpace& space_;
  const TrialRunner& run_trial_;
  std::vector<double> precisions_{kTunedPrecisions.begin(), kTunedPrecisions.end()};
  std::vector<TuningTrial> trials_;
};

}  // namespace

double TuningGoal::error_of(const TuningTrial& trial) const {
  const ErrorEstimate* error = largest_estimate(trial.errors, metrics);
  return error == nullptr ? 0 : error->rms;
}

double TuningGoal::error_with_margin(const TuningTrial& trial) const {
  double most = 0;
  for (const std::string_view metric : metrics) {
    if (const ErrorEstimate* error = find_estimate(trial.errors, metric)) {
      most = std::max(most, kSeedMargin * error->upper_rms);
    }
  }
  return most;
}

SearchOutcome search_settings(const TuningGoal& goal, const SearchSpace& space,
                              const TrialRunner& run_trial) {
  return SettingSearch(goal, space, run_trial).search();
}

}  // namespace fedsim
