#include <fmt/core.h>

#include <algorithm>

#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/wording/advice.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

void add_bgp_findings(const Json& routing, PageVerdict& verdict) {
  const std::string phases = count_in_words(routing["phase_count"], "phase");
  const Json& shown = routing["phases"];
  const auto disputed = std::find_if(shown.begin(), shown.end(), [](const Json& phase) {
    return phase["verdict"] == "oscillating";
  });
  if (disputed != shown.end()) {
    verdict.qualify(Concern::kBad, "BGP shows a policy dispute.",
                    fmt::format("Routes were still oscillating at the end of {} of {}, first for "
                                "{}. The routes of such a phase are a snapshot, not an outcome. A "
                                "longer run shows whether the dispute ends.",
                                routing["oscillating"].dump(), phases,
                                disputed->at("disputes").get<std::string>()));
  }
  if (routing["interrupted"] > 0) {
    verdict.qualify(Concern::kCaution, "BGP did not always settle.",
                    fmt::format("Routing was still busy at the end of {} of {}, so no convergence "
                                "time is known there. Leave more time after each event.",
                                routing["interrupted"].dump(), phases));
  }
  if (routing["has_updates"] == false) {
    verdict.qualify(Concern::kCaution, "BGP exchanged no routes.",
                    "No router received an update, so its settling shows nothing.");
  } else if (routing["settled"] > 0) {
    verdict.add(
        routing["settled"] == routing["phase_count"] ? Concern::kGood : Concern::kNote,
        fmt::format("BGP settled in {} of {}, the slowest after {}.", routing["settled"].dump(),
                    phases, seconds_in_words(routing["longest_s"])));
  }
}

void add_program_findings(const Json& programs, PageVerdict& verdict) {
  verdict.add(Concern::kCaution,
              "Live programs have their own timing, so no two runs are the same to the byte.");
  if (programs["unexpected"] > 0) {
    verdict.qualify(Concern::kBad,
                    fmt::format("{} of {} did not end as expected.", programs["unexpected"].dump(),
                                count_in_words(programs["count"], "program")),
                    "programs.csv says how each ended, and the folder programs has their output.");
  }
  if (programs["fell_behind"] == true) {
    verdict.qualify(Concern::kBad, "The simulation fell behind the programs.",
                    fmt::format("It lagged by up to {}, so the programs' timings are off. Lower "
                                "time_ratio.",
                                seconds_in_words(programs["most_lag_s"])));
  }
}

void judge_audited_run(const Json& run, PageVerdict& verdict) {
  const Json& audit = run["audit"];
  verdict.lead_with(
      judge_accuracy(read_accuracy_checks(audit["checks"]), {run["mode"], run["has_radios"]}));
  const Json& floor = audit["chaos_floor"];
  verdict.add(Concern::kNote,
              fmt::format("The audit puts the largest RMS error per flow at {}, with {}.",
                          percent_in_words(audit["error"]),
                          floor.is_null() ? "no chaos floor to judge it by"
                                          : "a chaos floor of " + percent_in_words(floor)));
  verdict.add(
      Concern::kNote,
      audit.value("whole_run", false)
          ? "The whole run was replayed exactly."
          : fmt::format("That is an estimate from {} replayed exactly, not from the whole run.",
                        count_in_words(audit.value("stretches", 0U), "sample")));
}

void add_traffic_finding(const Json& run, PageVerdict& verdict) {
  const Json& totals = run["totals"];
  if (totals["loss"].is_null()) {
    verdict.add(Concern::kNote, "No flow sent a packet with payload.");
    return;
  }
  verdict.add(
      Concern::kNote,
      fmt::format(
          "{} sent {} in {}. {} were lost, and {}.", count_in_words(run["flow_count"], "flow"),
          count_in_words(totals["sent"], "packet"), seconds_in_words(run["duration_s"]),
          totals["loss"] == 0 ? "None" : percent_in_words(totals["loss"]),
          totals["delay"].is_null() ? "none arrived"
                                    : "the mean delay was " + seconds_in_words(totals["delay"])));
}

}  // namespace

void add_unconverged_caveat(const Json& run, std::string_view whose, PageVerdict& verdict) {
  if (run["unconverged_intervals"] > 0) {
    const auto has_radios =
        run.contains("has_radios") ? std::optional(run["has_radios"].get<bool>()) : std::nullopt;
    verdict.qualify(Concern::kBad,
                    fmt::format("{} of {}{} did not converge.", run["unconverged_intervals"].dump(),
                                whose, count_in_words(run["intervals"], "interval")),
                    fmt::format("In {}unconverged intervals the domains still disagreed by more "
                                "than the precision allows. {}.",
                                whose, advice_to_converge(has_radios)));
  }
}

void add_run_caveats(const Json& run, PageVerdict& verdict) {
  add_unconverged_caveat(run, "", verdict);
  if (run.contains("programs")) {
    add_program_findings(run["programs"], verdict);
  }
  if (const auto foreign = run.value("foreign_domains", std::vector<std::string>());
      !foreign.empty()) {
    verdict.add(Concern::kCaution, fmt::format("Another simulator took part: {}, {}.",
                                               list_in_words(foreign), kDifferingModelsCaveat));
  }
  if (run["shadow_limited_intervals"] > 0) {
    verdict.add(Concern::kCaution,
                fmt::format("In {} a domain had no budget left to shadow a congested link, so the "
                            "delay and loss there are rougher.",
                            count_in_words(run["shadow_limited_intervals"], "interval")));
  }
  if (const Json& completion = run["completion"]; completion["unfinished"] > 0) {
    verdict.add(Concern::kCaution,
                fmt::format("{} of {} did not finish. Percentiles of completion time leave them "
                            "out, and so may be too low.",
                            completion["unfinished"].dump(),
                            count_in_words(completion["transfers"], "transfer")));
  }
  if (!run["routing"].is_null()) {
    add_bgp_findings(run["routing"], verdict);
  }
}

PageVerdict judge_single_run(const Json& run) {
  PageVerdict verdict;
  const bool is_approximate = run["mode"] == "federated" && run["domains"] > 1;
  if (run.contains("programs")) {
    verdict.lead_with(Concern::kNote,
                      fmt::format("This {} run carried the traffic of live programs.",
                                  run["mode"].get<std::string>()));
  } else if (!is_approximate) {
    verdict.lead_with(Concern::kGood,
                      fmt::format("Yes: this {} run is exact for its model and seed.",
                                  run["mode"].get<std::string>()));
  } else if (run["audit"].is_object() && run["audit"]["error"].is_number()) {
    judge_audited_run(run, verdict);
  } else {
    verdict.lead_with(
        Concern::kCaution,
        "No, not yet: this federated run is approximate, and its error was not measured.");
    verdict.advise("Measure it with 'fedsim compare', or with --audit N.");
    verdict.add(Concern::kCaution,
                "The precision says how closely the domains agree with each other, not with the "
                "exact answer.");
  }
  if (is_approximate && run["unconverged_intervals"] == 0) {
    verdict.add(Concern::kGood,
                fmt::format("Every interval converged; the mean number of tries was {}.",
                            number_in_words(run["iterations_per_interval"])));
  }
  add_run_caveats(run, verdict);
  add_traffic_finding(run, verdict);
  return verdict;
}

}  // namespace fedsim
