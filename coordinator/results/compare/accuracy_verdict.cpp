#include "coordinator/results/compare/accuracy_verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/text/printable.hpp"
#include "coordinator/store/stored_json.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMeasuresInAnswer = 3;

std::string failed_check_text(const AccuracyCheck& check) {
  const std::string name = printable(check.worst_name);
  const std::string details =
      name + (name.empty() || check.values.empty() ? "" : ": ") + check.values;
  return fmt::format(
      "The error in {} is {}{}; the limit is {}{}.", check.measure,
      percent_in_words(std::abs(check.error)),
      details.empty() ? "" : fmt::format(" ({}{})", check.values.empty() ? "worst: " : "", details),
      percent_in_words(check.limit),
      check.chaos_floor ? ", with a chaos floor of " + percent_in_words(*check.chaos_floor) : "");
}

std::string failed_measures_text(const AccuracyChecks& failed) {
  std::vector<std::string> measures;
  for (std::size_t at = 0; at < std::min(failed.size(), kMeasuresInAnswer); ++at) {
    measures.push_back(failed[at].measure);
  }
  if (failed.size() > measures.size()) {
    measures.push_back(count_in_words(failed.size() - measures.size(), "other measure"));
  }
  return list_in_words(measures);
}

std::string step_after_yes(const JudgedRun& run) {
  if (run.is_slower_than_exact) {
    return "Use its results; for more runs of this size, the baseline's mode is faster.";
  }
  return run.mode == "federated" ? "Use its results; 'fedsim tune' may find cheaper settings."
                                 : "Use its results.";
}

std::string step_after_no(const JudgedRun& run, bool has_floor) {
  if (!has_floor) {
    return "There is no chaos floor to tell error from chance; 'fedsim compare SCENARIO' measures "
           "one.";
  }
  if (run.mode != "federated") {
    return "Only live programs make exact runs differ; compare again with their replay.yaml.";
  }
  return fmt::format("Use --mode conservative, which is exact, or {} and measure again.",
                     run.has_radios ? "widen radio.margin" : "tighten --precision");
}

}  // namespace

AccuracyVerdict judge_accuracy(const AccuracyChecks& checks, const JudgedRun& run) {
  const std::string subject = "the " + printable(run.mode) + " run";
  AccuracyChecks failed = checks;
  std::erase_if(failed, [](const AccuracyCheck& check) { return check.passes(); });
  if (failed.empty()) {
    const bool is_same =
        std::ranges::all_of(checks, [](const AccuracyCheck& check) { return check.error == 0; });
    return {.answer = fmt::format("Yes: {} {} the baseline in every measure.", subject,
                                  is_same ? "has the same result as" : "is close to"),
            .next_step = step_after_yes(run)};
  }
  std::ranges::stable_sort(
      failed, {}, [](const AccuracyCheck& check) { return check.limit / std::abs(check.error); });
  const bool has_floor = std::ranges::any_of(
      checks, [](const AccuracyCheck& check) { return check.chaos_floor.has_value(); });
  AccuracyVerdict verdict{.is_close = false,
                          .answer = fmt::format("No: {} is too far from the baseline in {}.",
                                                subject, failed_measures_text(failed)),
                          .next_step = step_after_no(run, has_floor)};
  for (const AccuracyCheck& check : failed) {
    verdict.reasons.push_back(failed_check_text(check));
  }
  return verdict;
}

std::vector<std::string> verdict_lines(const AccuracyVerdict& verdict) {
  std::vector<std::string> lines{verdict.answer};
  for (const std::string& reason : verdict.reasons) {
    lines.push_back("  " + reason);
  }
  lines.push_back(verdict.next_step);
  return lines;
}

Json accuracy_verdict_json(const AccuracyChecks& checks, const JudgedRun& run) {
  const AccuracyVerdict verdict = judge_accuracy(checks, run);
  return {{"close", verdict.is_close},
          {"text", verdict.answer + " " + verdict.next_step},
          {"checks", accuracy_checks_json(checks)}};
}

Json accuracy_checks_json(const AccuracyChecks& checks) {
  Json json = Json::array();
  for (const AccuracyCheck& check : checks) {
    json.push_back({{"measure", check.measure},
                    {"error", check.error},
                    {"chaos_floor", json_or_null(check.chaos_floor)},
                    {"limit", check.limit},
                    {"passed", check.passes()},
                    {"worst_name", check.worst_name},
                    {"values", check.values}});
  }
  return json;
}

AccuracyChecks read_accuracy_checks(const Json& stored) {
  AccuracyChecks checks;
  for (const Json& check : stored) {
    const Json numbers = pick_numbers(check, {"error", "limit"}, {"chaos_floor"});
    const Json& floor = numbers["chaos_floor"];
    checks.push_back({pick_text(check, "measure"), numbers["error"],
                      floor.is_null() ? std::nullopt : std::optional(floor.get<double>()),
                      numbers["limit"], pick_text(check, "worst_name"),
                      pick_text(check, "values")});
  }
  return checks;
}

}  // namespace fedsim
