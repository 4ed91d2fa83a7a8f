#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/cluster_options.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/results/compare/noise_floor.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/studies/sweep/study/survey.hpp"
#include "coordinator/studies/sweep/study/variants.hpp"
#include "coordinator/studies/sweep/sweep.hpp"
#include "coordinator/studies/sweep/trial/metrics.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostSweepAxes = 16;

bool is_varied(const Study& study, const std::string& key) {
  return std::ranges::count(study.axes, key, &SweepAxis::key) > 0;
}

bool is_overridden(const Study& study, const std::string& key) {
  return std::ranges::count(study.overrides, key, &Override::key) > 0;
}

bool is_worker_option(const std::string& name) {
  return std::ranges::count(worker_options().options, name, &CommandOption::name) > 0;
}

void read_sweep_axes(const Arguments& arguments, Study& study) {
  for (const std::string& text : arguments.all("vary")) {
    SweepAxis axis = parse_axis(text);
    const bool is_option = find_trial_option(axis.key) != nullptr;
    if (is_varied(study, axis.key) || is_overridden(study, axis.key) ||
        (is_option && arguments.has(axis.key))) {
      throw InputError("--vary " + printable(axis.key) + ": another option gives this key too");
    }
    study.axes.push_back(std::move(axis));
  }
  if (study.axes.empty() && !arguments.has("seeds")) {
    throw InputError("there is nothing to sweep; give --vary KEY=A,B,C or --seeds N");
  }
  if (study.axes.size() > kMostSweepAxes) {
    throw InputError(fmt::format("--vary: at most {} keys can vary", kMostSweepAxes));
  }
}

/// Takes `--vary seed=A,B` out of the axes.
void read_listed_seeds(const Arguments& arguments, Study& study) {
  const auto axis = std::ranges::find(study.axes, "seed", &SweepAxis::key);
  if (axis == study.axes.end()) {
    return;
  }
  try {
    if (arguments.has("seeds")) {
      throw InputError("--seeds gives the seeds too");
    }
    std::ranges::transform(axis->values, std::back_inserter(study.seeds), parse_count);
    if (std::set(study.seeds.begin(), study.seeds.end()).size() < study.seeds.size()) {
      throw InputError("a seed is there twice");
    }
  } catch (const InputError& error) {
    throw InputError(std::string("--vary seed: ") + error.what());
  }
  study.axes.erase(axis);
}

std::optional<SweepGoal> read_sweep_goal(const Arguments& arguments) {
  const bool maximizes = arguments.has("maximize");
  if (maximizes && arguments.has("minimize")) {
    throw InputError("--minimize and --maximize exclude each other");
  }
  if (const auto metric = arguments.text(maximizes ? "maximize" : "minimize")) {
    return SweepGoal{*metric, maximizes,
                     arguments.count("max-points", 1).value_or(SweepGoal().most_points)};
  }
  if (arguments.has("max-points")) {
    throw InputError("--max-points applies only with --minimize or --maximize");
  }
  return std::nullopt;
}

/// Without the metrics, the scripts and the seeds of --seeds, which depend on the scenario.
Study read_study(const Arguments& arguments) {
  Study study{.scenario_file = arguments.operands().front(),
              .overrides = read_overrides(arguments),
              .goal = read_sweep_goal(arguments),
              .keeps_trials = arguments.has("keep-trials")};
  read_sweep_axes(arguments, study);
  read_listed_seeds(arguments, study);
  for (const CommandOption& option : trial_options()) {
    if (arguments.has(option.name) && !is_worker_option(option.name)) {
      study.options[option.name] =
          option.value_name.empty() ? "true" : *arguments.text(option.name);
    }
  }
  const std::size_t seeds =
      std::max<std::size_t>(study.seeds.size(), arguments.count("seeds", 1).value_or(1));
  if (const double trials = study.point_count() * static_cast<double>(seeds);
      trials > kMostSweepTrials) {
    throw InputError(fmt::format(
        "that is {:.15g} trials, and the limit is {}; use fewer values or seeds, or search with "
        "--minimize and --max-points",
        trials, kMostSweepTrials));
  }
  if (std::error_code error; is_other(status(study.scenario_file, error))) {
    throw InputError(study.scenario_file, 0,
                     "a sweep reads its scenario often, so it needs a file");
  }
  return study;
}

/// The options with which a trial starts its own workers, if it does.
std::optional<std::vector<std::string>> read_spread_words(const Arguments& arguments,
                                                          const Study& study) {
  const bool varies_workers = std::ranges::any_of(study.axes, is_worker_option, &SweepAxis::key);
  if (!arguments.has("spread") && !varies_workers) {
    if (arguments.has("listen") && !arguments.has("workers")) {
      throw InputError("--listen: say with --workers N how many workers to wait for");
    }
    return std::nullopt;
  }
  if (arguments.has("listen")) {
    throw InputError("--listen serves one set of workers, and here each trial starts its own");
  }
  std::vector<std::string> words;
  for (const OptionGroup& group : {worker_options(), cluster_options()}) {
    for (const CommandOption& option : group.options) {
      if (const auto value = arguments.text(option.name)) {
        words.push_back("--" + option.name + (value->empty() ? "" : "=" + *value));
      }
    }
  }
  return words;
}

SweepSettings read_sweep_settings(const Arguments& arguments, const Study& study) {
  SweepSettings settings{.out = arguments.required("out"),
                         .workers = read_run_request(arguments).options,
                         .spread_words = read_spread_words(arguments, study),
                         .fork_at = arguments.positive_time("fork-at"),
                         .quiet = arguments.has("quiet")};
  if (settings.spread_words) {
    settings.workers.cluster.reset();
  }
  if (const auto timeout = arguments.positive_time("trial-timeout")) {
    settings.trial_timeout = std::chrono::ceil<std::chrono::milliseconds>(*timeout);
  }
  return settings;
}

void choose_metrics(const Arguments& arguments, const StudySurvey& survey, Study& study) {
  study.metrics = usual_metrics(survey.scope);
  const auto add = [&](const std::string& option, const std::string& name) {
    try {
      std::string metric = resolve_metric(name, survey.scope, survey.input.scenario);
      if (std::ranges::count(study.metrics, metric) == 0) {
        study.metrics.push_back(metric);
      }
      return metric;
    } catch (const InputError& error) {
      throw InputError("--" + option + ": " + error.what());
    }
  };
  for (const std::string& name : arguments.all("metric")) {
    add("metric", name);
  }
  if (study.goal) {
    study.goal->metric = add(study.goal->maximizes ? "maximize" : "minimize", study.goal->metric);
  }
}

void choose_seeds(const Arguments& arguments, const StudySurvey& survey, const Messages& messages,
                  Study& study) {
  if (study.seeds.empty()) {
    study.seeds.resize(arguments.count("seeds", 1).value_or(1));
    std::iota(study.seeds.begin(), study.seeds.end(), survey.input.scenario.seed);
  }
  if (study.seeds.size() == 1 || !survey.lacks_jitter) {
    return;
  }
  const std::string jitter = format_time(kNoiseFloorJitter);
  if (is_varied(study, "start_jitter") || is_overridden(study, "start_jitter")) {
    Messages::warn("with a start_jitter below " + jitter +
                   ", seeds may hardly change TCP, and its confidence intervals are too narrow");
  } else {
    study.overrides.push_back({"start_jitter", jitter, "--seeds"});
    messages.note("drop-tail TCP draws no random numbers, so trials get a start_jitter of " +
                  jitter);
  }
}

void sweep_scenario_operand(const Arguments& arguments) {
  const Messages messages(arguments.has("quiet"));
  Study study = read_study(arguments);
  const SweepSettings settings = read_sweep_settings(arguments, study);
  const StudySurvey survey = survey_study(study);
  study.scripts = survey.scripts;
  choose_metrics(arguments, survey, study);
  for (const std::string& assumption : survey.input.assumptions) {
    messages.note(assumption);
  }
  std::ranges::for_each(survey.input.warnings, Messages::warn);
  choose_seeds(arguments, survey, messages, study);
  if (arguments.has("checkpoint-every")) {
    messages.note("a sweep saves each trial that ends, and ignores --checkpoint-every");
  }
  run_sweep(study, survey.reference, survey.checksum, settings);
}

}  // namespace

Command sweep_command() {
  Command command{
      .name = "sweep",
      .summary = "Vary values over a grid or by search, and tabulate the results",
      .usages = {"SCENARIO --vary KEY=A,B,C --out DIR [options]"},
      .description = fmt::format(
          "Runs up to {} trials, as many at a time as there are cores, slots on the hosts, or "
          "--workers. Writes sweep.csv with a row for each trial, and summary.csv with means and "
          "confidence intervals. The same command goes on where an earlier one stopped.",
          kMostSweepTrials),
      .min_operands = 1,
      .max_operands = 1,
      .groups =
          {{"Options",
            {{"out", "DIR", "the folder of the sweep"},
             {"vary", "KEY=A,B,C",
              "a key of --set, or an option such as precision; a value may be a range: 5..50, "
              "5..50:5 or 1ms..1s:x10; may be repeated",
              true},
             {"seeds", "N", "run each point with N seeds, from the scenario's on (default 1)"},
             {"minimize", "METRIC", "find the point with the least mean, such as of delay"},
             {"maximize", "METRIC", "find the point with the greatest mean, such as of goodput"},
             {"max-points", "N",
              fmt::format("search a larger grid with this many points (default {})",
                          SweepGoal().most_points)},
             {"metric", "METRIC",
              "also record this, such as flows.voice.mean_delay_s; may be repeated", true},
             {"fork-at", "T",
              "simulate up to T once for each seed, and fork the trials from there; needs an exact "
              "mode"},
             {"keep-trials", "", "keep each trial's result folder, in DIR/trials"},
             {"trial-timeout", "T", "a trial that takes more wall time has failed"},
             {"spread", "", "run one trial at a time, over all workers, as 'run' does"},
             {"resume", "", "accepted as by 'run'; a sweep always resumes"},
             {"checkpoint-every", "T", "accepted as by 'run'; a sweep saves after each trial"}}}},
      .examples = {"fedsim sweep net.yaml --vary defaults.link.queue=10..100:10 --seeds 5 --out q",
                   "fedsim sweep net.yaml --vary precision=1%,5% --vary domains=2,4 --out costs",
                   "fedsim sweep red.yaml --vary links.0.red.min_threshold=2..40 --minimize delay "
                   "--out red"},
      .action = sweep_scenario_operand};
  add_simulation_options(command);
  for (OptionGroup& group : command.groups) {
    if (const auto workers = std::ranges::find(group.options, "workers", &CommandOption::name);
        workers != group.options.end()) {
      workers->help = "run N trials at a time (default: one for each core or slot)";
    }
  }
  return command;
}

}  // namespace fedsim
