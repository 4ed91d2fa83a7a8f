#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr double kWideChaosFloor = 0.1;

void add_flow_errors(const Json& rows, PageVerdict& verdict) {
  std::vector<std::string> errors;
  std::vector<std::string> chaotic;
  for (const Json& row : rows) {
    const std::string metric = row["metric"];
    errors.push_back(metric + " " + error_in_words(metric, row["rms"]));
    if (const Json& floor = row["chaos_floor"]; !floor.is_null()) {
      errors.back() += " (chaos floor " + error_in_words(metric, floor["rms"]) + ")";
      if (floor["rms"] > kWideChaosFloor) {
        chaotic.push_back(metric);
      }
    }
  }
  if (!errors.empty()) {
    verdict.add(Concern::kNote, "RMS error per flow: " + list_in_words(errors) + ".");
  }
  if (!chaotic.empty()) {
    verdict.qualify(Concern::kCaution, "The chaos is large.",
                    fmt::format("A tiny shift of the flows' starts moves {} by more than {}, so "
                                "one run in any mode says little about a single flow.",
                                list_in_words(chaotic), percent_in_words(kWideChaosFloor)));
  }
}

void add_route_differences(const Json& bgp, const Json& trial, PageVerdict& verdict) {
  const Json& floor = bgp["chaos_floor"];
  const std::string text = fmt::format(
      "The runs differ in {} of {}{}.", bgp["differing_routes"].dump(),
      count_in_words(bgp["routes"], "best route"),
      floor.is_null() ? "" : ", and exact runs with shifted starts in up to " + floor.dump());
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
  const bool is_slower = comparison["trial"]["mode"] != comparison["baseline"]["mode"] &&
                         comparison["trial"]["wall_s"] > comparison["baseline"]["wall_s"];
  verdict.lead_with(judge_accuracy(
      read_accuracy_checks(comparison["checks"]),
      {comparison["trial"]["mode"], !trial.is_null() && trial["has_radios"] == true, is_slower}));
  add_flow_errors(comparison["per_flow"], verdict);
  if (comparison["checks_only_flows"] == true) {
    verdict.qualify(Concern::kCaution, "Only flows were checked.",
                    "An earlier release made this comparison, without a chaos floor or errors by "
                    "link. Run 'fedsim compare' again for those.");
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
