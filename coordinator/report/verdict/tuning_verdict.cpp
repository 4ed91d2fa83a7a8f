#include <fmt/core.h>

#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/wording/advice.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

/// As options to copy, and so not rounded to three digits.
std::string tuned_options_text(const Json& tuning) {
  const Json& interval = tuning["interval_s"];
  return fmt::format("--precision {:g}% --interval {}", 100 * tuning["precision"].get<double>(),
                     interval.is_null() ? "auto" : fmt::format("{:g}s", interval.get<double>()));
}

void add_tuned_speed(const Json& tuning, PageVerdict& verdict) {
  for (const Json& trial : tuning["trials"]) {
    if (trial["chosen"] == true) {
      const bool is_slower = trial["wall_s"] > tuning["baseline_wall_s"];
      verdict.add(is_slower ? Concern::kCaution : Concern::kNote,
                  fmt::format("These settings took {}, {} the exact run's {}.",
                              seconds_in_words(trial["wall_s"]),
                              is_slower ? "which is longer than" : "against",
                              seconds_in_words(tuning["baseline_wall_s"])));
      return;
    }
  }
}

}  // namespace

PageVerdict judge_tuning(const Json& tuning) {
  PageVerdict verdict;
  const std::string target =
      fmt::format("the target of {} error in {}", percent_in_words(tuning["target_error"]),
                  tuning["metric"].get<std::string>());
  const bool has_foreign_domains = tuning.value("foreign_domains", 0U) > 0;
  const bool has_choice = tuning["precision"].is_number() && tuning["error"].is_number();
  if (has_choice && tuning["met"] == true) {
    verdict.lead_with(Concern::kGood, fmt::format("Yes: on the sample, {} meets {}.",
                                                  tuned_options_text(tuning), target));
    verdict.advise("Give 'fedsim run' these options.");
    verdict.add(Concern::kGood, "Its error was " + percent_in_words(tuning["error"]) + ".");
  } else {
    verdict.lead_with(Concern::kBad, "No: none of the settings tried meets " + target + ".");
    verdict.advise(std::string(advice_for_missed_target(!has_foreign_domains)));
    if (has_choice) {
      verdict.add(Concern::kCaution,
                  fmt::format("The settings offered, {}, have an error of {}.",
                              tuned_options_text(tuning), percent_in_words(tuning["error"])));
    }
  }

  if (has_foreign_domains) {
    verdict.add(Concern::kCaution,
                fmt::format("Another simulator took part, {}.", kDifferingModelsCaveat));
  }
  const Json& floor = tuning["chaos_floor"];
  if (floor.is_null()) {
    verdict.add(Concern::kCaution, "No chaos floor was measured.");
  } else if (tuning["target_error"] < floor) {
    verdict.qualify(
        Concern::kCaution, "The target lies below the chaos floor.",
        fmt::format(
            "A tiny shift of the flows' starts alone moves the result by {}, so no precision "
            "can be relied on to do better.{}",
            percent_in_words(floor),
            has_foreign_domains ? "" : " The conservative mode is exact."));
  } else {
    verdict.add(Concern::kNote,
                fmt::format("The chaos floor is {}. Errors below it cannot be ranked.",
                            percent_in_words(floor)));
  }
  add_tuned_speed(tuning, verdict);
  verdict.add(Concern::kNote,
              fmt::format("This rests on {} of {} of simulated time{}.",
                          count_in_words(tuning["trial_count"], "trial"),
                          seconds_in_words(tuning["sample_s"]),
                          tuning.value("whole_run", false)
                              ? ", the whole run"
                              : ". Traffic outside that sample may need other settings"));
  return verdict;
}

}  // namespace fedsim
