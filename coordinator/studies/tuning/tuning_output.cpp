#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <ostream>
#include <tuple>

#include "common/units/quantities.hpp"
#include "coordinator/studies/tuning/tuning.hpp"
#include "coordinator/wording/advice.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

std::string tuned_metrics_text(const TuningGoal& goal) {
  return list_in_words({goal.metrics.begin(), goal.metrics.end()});
}

std::string estimate_cells(const TuningGoal& goal, const ErrorEstimates& errors) {
  std::string cells;
  for (const std::string_view metric : goal.metrics) {
    const ErrorEstimate* error = find_estimate(errors, metric);
    cells +=
        error == nullptr ? fmt::format("{:>11}", "-") : fmt::format("{:>10.2f}%", 100 * error->rms);
  }
  return cells;
}

void print_trial_rows(const Tuning& tuning, std::ostream& out) {
  const TuningGoal& goal = tuning.goal;
  out << fmt::format("{:>9}{:>10}", "precision", "interval");
  for (const std::string_view metric : goal.metrics) {
    out << fmt::format("{:>11}", metric);
  }
  out << fmt::format("{:>13}{:>12}{:>11}{:>7}\n", "with margin", "iterations", "wall time", "cost");

  std::vector<std::size_t> order(tuning.trials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t at) {
    return std::tuple(tuning.trials[at].setting.interval, -tuning.trials[at].setting.precision);
  });
  for (const std::size_t at : order) {
    const TuningTrial& trial = tuning.trials[at];
    const auto& [precision, interval] = trial.setting;
    out << fmt::format(
        "{:>8g}%{:>10}{}{:>12.2f}%{:>12.2f}{:>9.3f} s{:>7.2f}  {}{}\n", 100 * precision,
        interval ? format_time(*interval) : "auto", estimate_cells(goal, trial.errors),
        100 * goal.error_with_margin(trial), trial.iterations_per_interval, trial.wall_s,
        trial.cost_s / tuning.choice().cost_s, goal.is_met_by(trial) ? "met" : "missed",
        at == tuning.chosen ? ", chosen" : "");
  }
  out << fmt::format("{:>19}{}\n", "chaos floor", estimate_cells(goal, tuning.chaos_floor));
  out << fmt::format("{:>19}{}\n", "noise floor", estimate_cells(goal, tuning.noise_floor));
  out << fmt::format("{:>19}{:>{}.3f} s\n",
                     fmt::format("{} run", kModeNames[index(tuning.baseline_mode)]),
                     tuning.baseline_wall_s, 11 * goal.metrics.size() + 34);
}

void print_tuning_advice(const Tuning& tuning, bool can_be_conservative, std::ostream& out) {
  const TuningGoal& goal = tuning.goal;
  const TuningTrial& choice = tuning.choice();
  const std::string target = fmt::format(
      "the target of {} in {}", percent_in_words(goal.target_error), tuned_metrics_text(goal));
  const std::string error = percent_in_words(goal.error_of(choice));
  const bool is_met = goal.is_met_by(choice);
  out << (is_met ? fmt::format("Yes: the settings below meet {}, with an error of {}.\n", target,
                               error)
                 : fmt::format(
                       "No: no setting meets {}. Those below come close to the best, with {}.\n",
                       target, error));
  if (const ErrorEstimate floor = tuning.highest(tuning.chaos_floor);
      floor.rms > goal.target_error) {
    out << fmt::format(
        "The target is below the chaos floor: a tiny shift of the flows' starts alone moves {} by "
        "{}.\n",
        floor.metric, percent_in_words(floor.rms));
  }
  if (goal.is_met_by(choice) && !goal.is_safely_met_by(choice)) {
    out << "No setting meets the target with a margin, so check the run with --audit N.\n";
  }
  if (choice.unconverged_intervals > 0) {
    out << fmt::format("With these settings, {} of the sample did not converge.\n",
                       count_in_words(choice.unconverged_intervals, "interval"));
  }
  if (choice.wall_s > tuning.baseline_wall_s) {
    out << fmt::format("On the sample, the exact {} mode was faster.\n",
                       kModeNames[index(tuning.baseline_mode)]);
  }
  if (!is_met) {
    out << advice_for_missed_target(can_be_conservative) << '\n';
  }
  out << (is_met ? "Give" : "Or else give") << " 'fedsim run' these options:\n  "
      << setting_options(choice.setting) << '\n';
}

Json rms_by_metric_json(const ErrorEstimates& errors) {
  Json json = Json::object();
  for (const ErrorEstimate& error : errors) {
    json[std::string(error.metric)] = error.rms;
  }
  return json;
}

Json tuning_trial_json(const TuningGoal& goal, const TuningTrial& trial) {
  const auto& interval = trial.setting.interval;
  return {{"precision", trial.setting.precision},
          {"interval_s", interval ? Json(to_seconds(*interval)) : Json()},
          {"error", goal.error_of(trial)},
          {"error_with_margin", goal.error_with_margin(trial)},
          {"met", goal.is_met_by(trial)},
          {"errors", rms_by_metric_json(trial.errors)},
          {"seeds", trial.seeds},
          {"wall_s", trial.wall_s},
          {"critical_path_s", trial.critical_path_s},
          {"projected_cost_s", trial.cost_s},
          {"iterations_per_interval", trial.iterations_per_interval},
          {"unconverged_intervals", trial.unconverged_intervals}};
}

}  // namespace

void print_tuning(const Tuning& tuning, bool can_be_conservative, std::ostream& out) {
  print_trial_rows(tuning, out);
  out << "\nErrors are the RMS per flow, estimated for the whole run; loss is in points.\n"
         "Wall time is the sample's. Cost projects the whole run from counted work.\n\n";
  print_tuning_advice(tuning, can_be_conservative, out);
}

Json tuning_json(const Tuning& tuning) {
  const TuningGoal& goal = tuning.goal;
  Json json = versioned_json();
  json["metric"] = tuned_metrics_text(goal);
  json["target_error"] = goal.target_error;
  const Json choice = tuning_trial_json(goal, tuning.choice());
  for (const char* key : {"precision", "interval_s", "error", "error_with_margin", "met"}) {
    json[key] = choice[key];
  }
  json["options"] = setting_options(tuning.choice().setting);
  const auto add_floor = [&](const std::string& name, const ErrorEstimates& floor) {
    json[name] = tuning.highest(floor).rms;
    json["below_" + name] = tuning.highest(floor).rms > goal.target_error;
    json[name + "s"] = rms_by_metric_json(floor);
  };
  add_floor("chaos_floor", tuning.chaos_floor);
  add_floor("noise_floor", tuning.noise_floor);
  json["sample_s"] = to_seconds(tuning.sample.simulated_time());
  json["whole_run"] = tuning.sample.is_whole;
  json["stretches"] = stretches_json(tuning.sample);
  json["baseline_mode"] = kModeNames[index(tuning.baseline_mode)];
  json["baseline_wall_s"] = tuning.baseline_wall_s;
  json["trials"] = Json::array();
  for (const TuningTrial& trial : tuning.trials) {
    json["trials"].push_back(tuning_trial_json(goal, trial));
  }
  return json;
}

}  // namespace fedsim
