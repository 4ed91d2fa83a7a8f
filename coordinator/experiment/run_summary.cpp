#include "coordinator/experiment/run_summary.hpp"

#include <fmt/core.h>

#include <set>

#include "coordinator/store/result_format.hpp"
#include "coordinator/wording/advice.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

std::string describe_time_use(const RunResult& result, const TimeUse& time) {
  std::set<std::string> hosts;
  for (const ProcessReport& process : result.processes) {
    hosts.insert(process.host);
  }
  const double percent = 100 / time.total_s();
  return fmt::format(
      "  {} on {}: {:.0f}% simulating, {:.0f}% repeating, {:.0f}% waiting, {:.0f}% messages",
      count_in_words(result.processes.size(), "worker"), count_in_words(hosts.size(), "host"),
      time.simulating_s * percent, time.repeating_s * percent, time.waiting_s * percent,
      time.messages_s * percent);
}

std::string describe_loss_causes(const RunResult& result) {
  LossCauses sum;
  for (const auto& [flow, causes] : result.loss_causes) {
    sum += causes;
  }
  if (sum == LossCauses{}) {
    return {};
  }
  return fmt::format(": {} in failed links, {} without a route, {} after {} links", sum.link_down,
                     sum.no_route, sum.ttl_expired, kTimeToLive);
}

void report_shortfalls(const Scenario& scenario, const RunPlan& plan, const RunResult& result,
                       const RunTotals& totals, const std::filesystem::path& subfolder,
                       const Messages& messages) {
  if (result.shadow_limited_intervals > 0) {
    messages.note(fmt::format(
        "the shadow budget bound in {} of {}, so some congested links were only summarised; "
        "a tighter --precision raises it",
        result.shadow_limited_intervals, count_in_words(result.intervals, "interval")));
  }
  if (result.unconverged_intervals > 0) {
    Messages::warn(fmt::format(
        "{} of {} did not converge within {}; see {}. {}", result.unconverged_intervals,
        count_in_words(result.intervals, "interval"),
        count_in_words(plan.options.max_iterations, "iteration"),
        (subfolder / kIntervalsFile).string(), advice_to_converge(scenario.radio != nullptr)));
  }
  if (totals.unfinished_transfers > 0) {
    Messages::warn(fmt::format("the run ended with {} of {} unfinished; see {}",
                               totals.unfinished_transfers,
                               count_in_words(result.transfers.size(), "transfer"),
                               (subfolder / kTransfersFile).string()));
  }
}

}  // namespace

void announce_run(const Scenario& scenario, const RunPlan& plan, const Messages& messages) {
  std::string how(kModeNames[index(plan.options.mode)]);
  if (plan.options.mode != Mode::kSequential) {
    how += " in " + count_in_words(plan.partition.domain_count(), "domain");
  }
  messages.say(fmt::format(
      "Simulating {:g} s of {}, {} and {}: {}, seed {}", to_seconds(scenario.duration),
      count_in_words(scenario.nodes.size(), "node"), count_in_words(scenario.wire_count(), "link"),
      count_in_words(scenario.own_flow_count(), "flow"), how, scenario.seed));
  if (!scenario.programs.empty()) {
    messages.say(fmt::format("  with {}, which may take up to {:.3g} s of real time",
                             count_in_words(scenario.programs.size(), "live program"),
                             to_seconds(scenario.duration) / scenario.time_ratio));
  }
}

void summarise_run(const Scenario& scenario, const RunPlan& plan, const RunResult& result,
                   const RunTimes& times, const std::filesystem::path& subfolder,
                   const Messages& messages) {
  const RunTotals totals = totals_of(result);
  messages.say(fmt::format(
      "  {} sent, {} received, {} lost{}", count_in_words(totals.flows.sent_packets, "packet"),
      totals.flows.received_packets, totals.flows.lost_packets, describe_loss_causes(result)));
  std::string work = fmt::format("  {} in {:.2f} s",
                                 count_in_words(totals.packet_hops, "packet-hop"), times.wall_s);
  if (plan.options.mode == Mode::kFederated) {
    work +=
        fmt::format("; {}, {:.2f} iterations each", count_in_words(result.intervals, "interval"),
                    totals.iterations_per_interval);
  } else if (plan.options.mode == Mode::kConservative) {
    work += "; " + count_in_words(result.windows, "window");
    if (plan.options.repartition_every) {
      work += ", " + count_in_words(result.repartitions, "repartition");
    }
  }
  messages.say(work);
  if (totals.time.total_s() > 0) {
    messages.say(describe_time_use(result, totals.time));
  }
  report_shortfalls(scenario, plan, result, totals, subfolder, messages);
}

}  // namespace fedsim
