#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr double kWideNoiseFloor = 0.1;
constexpr double kLeastNotableShift = 0.01;
constexpr std::size_t kFewFlowsForFloor = 20;

std::string compared_metric_name(const Json& row) {
  const std::string name = row["metric"];
  return name == "delivered" ? "packets delivered"
                             : (name == "completion" ? "completion time" : name);
}

std::string compared_error_text(const Json& row, double error) {
  return error_in_words(row["metric"].get<std::string>(), error);
}

/// The per-flow metrics, by how their RMS error stands to their noise floor.
struct MetricStandings {
  std::vector<Json> above;
  std::vector<Json> near;
  std::vector<Json> within;
  std::vector<Json> without_floor;
  bool are_identical = true;
};

MetricStandings stand_metrics(const Json& rows) {
  MetricStandings standings;
  for (const Json& row : rows) {
    standings.are_identical = standings.are_identical && row["worst"] == 0;
    if (row["noise_floor"].is_null()) {
      standings.without_floor.push_back(row);
    } else if (const double floor = row["noise_floor"]["rms"]; row["rms"] <= floor) {
      standings.within.push_back(row);
    } else {
      (row["rms"] <= kNoiseFloorMargin * floor ? standings.near : standings.above).push_back(row);
    }
  }
  return standings;
}

void add_standing(Concern concern, std::string_view lead, const std::vector<Json>& rows,
                  PageVerdict& verdict) {
  std::vector<std::string> items;
  for (const Json& row : rows) {
    const Json& floor = row["noise_floor"];
    items.push_back(
        compared_metric_name(row) + " " + compared_error_text(row, row["rms"]) +
        (floor.is_null() ? "" : " (floor " + compared_error_text(row, floor["rms"]) + ")"));
  }
  if (!items.empty()) {
    verdict.add(concern, fmt::format("RMS error per flow {}: {}.", lead, list_in_words(items)));
  }
}

std::string nonzero_errors_text(const std::vector<Json>& rows) {
  std::vector<std::string> items;
  for (const Json& row : rows) {
    if (row["rms"] > 0) {
      items.push_back(compared_error_text(row, row["rms"]) + " in " + compared_metric_name(row));
    }
  }
  return list_in_words(items);
}

void lead_with_accuracy(const std::string& subject, const MetricStandings& standings,
                        PageVerdict& verdict) {
  const std::string unjudged = nonzero_errors_text(standings.without_floor);
  if (!standings.above.empty()) {
    verdict.lead_with(
        Concern::kCaution,
        fmt::format("{} differs from the baseline by more than a change of seed does: by {}.",
                    subject, nonzero_errors_text(standings.above)));
  } else if (!unjudged.empty()) {
    verdict.lead_with(Concern::kCaution,
                      fmt::format("{} differs from the baseline by {}, with no noise floor to "
                                  "judge that by.",
                                  subject, unjudged));
  } else if (!standings.near.empty()) {
    verdict.lead_with(
        Concern::kNote,
        fmt::format(
            "{} differs from the baseline by {}: above the noise floor, but within twice it.",
            subject, nonzero_errors_text(standings.near)));
  } else {
    const Json& largest = *std::ranges::max_element(
        standings.within, {}, [](const Json& row) -> double { return row["rms"]; });
    verdict.lead_with(Concern::kGood,
                      fmt::format("{} differs from the baseline by no more than a change of seed "
                                  "does. Its largest RMS error is {}, in {}.",
                                  subject, compared_error_text(largest, largest["rms"]),
                                  compared_metric_name(largest)));
  }
  add_standing(Concern::kCaution, "above the noise floor", standings.above, verdict);
  add_standing(Concern::kCaution, "without a noise floor", standings.without_floor, verdict);
  add_standing(Concern::kNote, "above the noise floor, by too little to tell from chance",
               standings.near, verdict);
  add_standing(Concern::kGood, "within the noise floor", standings.within, verdict);
}

/// Errors that are each within the noise can still all lean one way.
bool leans_one_way(const Json& row) {
  const Json& floor = row["noise_floor"];
  if (row["bias"].is_null() || floor["bias"].is_null()) {
    return false;
  }
  const double standard_error = floor["rms"].get<double>() / std::sqrt(row["count"].get<double>());
  const double by_chance = std::max(std::abs(floor["bias"].get<double>()), standard_error);
  return std::abs(row["bias"].get<double>()) >
         std::max(kLeastNotableShift, kNoiseFloorMargin * by_chance);
}

void add_noise_floor_caveats(const Json& rows, PageVerdict& verdict) {
  std::vector<std::string> wide;
  std::vector<std::string> leaning;
  std::size_t flows = 0;
  for (const Json& row : rows) {
    if (row["noise_floor"].is_null()) {
      continue;
    }
    flows = std::max<std::size_t>(flows, row["count"]);
    if (row["noise_floor"]["rms"] > kWideNoiseFloor) {
      wide.push_back(compared_metric_name(row));
    }
    if (leans_one_way(row)) {
      const double bias = row["bias"];
      leaning.push_back(fmt::format("{} is {} too {}", compared_metric_name(row),
                                    compared_error_text(row, std::abs(bias)),
                                    bias > 0 ? "high" : "low"));
    }
  }
  if (!leaning.empty()) {
    verdict.qualify(Concern::kCaution, "The errors lean one way.",
                    "Averaging over flows does not remove them: " + list_in_words(leaning) + ".");
  }
  if (!wide.empty()) {
    verdict.qualify(
        Concern::kCaution, "The noise is large.",
        fmt::format("The noise floor of {} is above {}, so one run in any mode says little "
                    "about a single flow.",
                    list_in_words(wide), percent_in_words(kWideNoiseFloor)));
  }
  if (flows > 0) {
    verdict.add(Concern::kNote,
                fmt::format("The noise floor is the difference between two exact runs with "
                            "different seeds. It rests on one pair of seeds and {}{}.",
                            count_in_words(flows, "flow"),
                            flows < kFewFlowsForFloor ? ", so it is itself rough" : ""));
  }
}

/// The first row is of all transfers.
void add_completion_shift(const Json& sizes, PageVerdict& verdict) {
  if (sizes.empty()) {
    return;
  }
  for (const auto& [key, name] : {std::pair("median", "median"), {"p99", "99th percentile"}}) {
    const Json& error = sizes[0]["error"][key];
    const Json& floor = sizes[0]["noise_floor"][key];
    if (error.is_null() || floor.is_null()) {
      continue;
    }
    const double shift = std::abs(error.get<double>());
    const double by_chance = std::abs(floor.get<double>());
    if (shift > std::max(kLeastNotableShift, kNoiseFloorMargin * by_chance)) {
      verdict.add(Concern::kCaution,
                  fmt::format("The {} of completion times is {} too {}; a change of seed moved it "
                              "by {}.",
                              name, percent_in_words(shift), error > 0 ? "high" : "low",
                              percent_in_words(by_chance)));
    }
  }
}

void add_route_differences(const Json& bgp, const Json& trial, PageVerdict& verdict) {
  const Json& floor = bgp["noise_floor"];
  const std::string text =
      fmt::format("The runs differ in {} of {}{}.", bgp["differing_routes"].dump(),
                  count_in_words(bgp["routes"], "best route"),
                  floor.is_null() ? "" : ", and two seeds in " + floor.dump());
  if (bgp["differing_routes"] > (floor.is_null() ? Json(0) : floor)) {
    verdict.qualify(Concern::kCaution, "Best routes differ.", text);
  } else {
    verdict.add(Concern::kGood, text);
  }
  if (bgp["differing_phases"] > 0) {
    verdict.qualify(Concern::kBad, "The runs disagree on how BGP ends.",
                    fmt::format("In {} the runs differ in whether routing settled, stayed busy or "
                                "oscillated.",
                                count_in_words(bgp["differing_phases"], "phase")));
  }
  if (!trial.is_null()) {
    return;  // Its own findings say more.
  }
  if (bgp["disputed_phases"] > 0) {
    verdict.qualify(Concern::kBad, "BGP shows a policy dispute.",
                    fmt::format("Routes were still oscillating at the end of {}.",
                                count_in_words(bgp["disputed_phases"], "phase")));
  } else if (bgp["unsettled_phases"] > 0) {
    verdict.qualify(Concern::kCaution, "BGP did not always settle.",
                    fmt::format("Routing was still busy at the end of {}.",
                                count_in_words(bgp["unsettled_phases"], "phase")));
  }
}

void add_speed_finding(const Json& comparison, PageVerdict& verdict) {
  const Json& speed_up = comparison["speed_up"];
  if (!(speed_up["measured"] > 0)) {
    return;
  }
  const double measured = speed_up["measured"];
  std::string text = fmt::format("It took {} against the baseline's {}, and so was {} times {}.",
                                 seconds_in_words(comparison["trial"]["wall_s"]),
                                 seconds_in_words(comparison["baseline"]["wall_s"]),
                                 number_in_words(std::max(measured, 1 / measured)),
                                 measured >= 1 ? "faster" : "slower");
  if (speed_up["projected"].is_number() && comparison["trial"]["domains"] > 1) {
    text += fmt::format(
        " A core per domain and free communication would give a speed-up of {}; "
        "that is a projection.",
        number_in_words(speed_up["projected"]));
  }
  verdict.add(Concern::kNote, text);
}

}  // namespace

PageVerdict judge_comparison(const Json& comparison, const Json& trial) {
  PageVerdict verdict;
  const std::string subject = "The " + comparison["trial"]["mode"].get<std::string>() + " run";
  const Json& rows = comparison["per_flow"];
  const MetricStandings standings = stand_metrics(rows);
  if (rows.empty()) {
    verdict.lead_with(Concern::kNote, subject + " has no flows to compare.");
  } else if (standings.are_identical) {
    verdict.lead_with(Concern::kGood,
                      subject + " gives every flow the same result as the baseline.");
  } else {
    lead_with_accuracy(subject, standings, verdict);
    add_noise_floor_caveats(rows, verdict);
    add_completion_shift(comparison["completion_times"], verdict);
  }

  const Json& baseline = comparison["baseline"];
  if (baseline["mode"] == "federated" && baseline["domains"] > 1) {
    verdict.qualify(Concern::kCaution, "The baseline is itself approximate.",
                    "The baseline is a federated run, so a difference from it is not an error.");
    add_unconverged_caveat(baseline, "the baseline's ", verdict);
  }
  if (baseline["seed"] != comparison["trial"]["seed"]) {
    verdict.add(Concern::kCaution, "The runs have different seeds, which alone makes them differ.");
  }
  if (trial.is_null()) {
    add_unconverged_caveat(comparison["trial"], "", verdict);
  } else {
    add_run_caveats(trial, verdict);
  }
  if (!comparison["bgp"].is_null()) {
    add_route_differences(comparison["bgp"], trial, verdict);
  }
  add_speed_finding(comparison, verdict);
  return verdict;
}

}  // namespace fedsim
