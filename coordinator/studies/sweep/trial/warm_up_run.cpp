#include "coordinator/studies/sweep/trial/warm_up_run.hpp"

#include <algorithm>
#include <cmath>

#include "coordinator/runtime/checkpoint/journal.hpp"
#include "coordinator/runtime/modes/simulate.hpp"
#include "domain_sim/worker/saved_state.hpp"

namespace fedsim {
namespace {

class WarmUpRecorder : public RunObserver {
 public:
  explicit WarmUpRecorder(std::vector<std::string>& journal) : journal_(journal) {}

  void sampled(Time start, Time end, std::span<const FlowCounters> flows,
               std::span<const ArcCounters> arcs) override {
    journal_.push_back(journal_record(start, end, flows, arcs));
  }
  void routed(RoutingFindings findings) override {
    journal_.push_back(journal_record(std::move(findings)));
  }

 private:
  std::vector<std::string>& journal_;
};

/// A TCP flow forgets a transfer that it plans for after its stop, and a fork may stop later. So
/// here, those that are still on never stop.
Scenario open_ended(Scenario scenario, Time end) {
  for (FlowSpec& flow : scenario.flows) {
    Traffic& traffic = flow.traffic;
    traffic.stop = traffic.uses_tcp() && traffic.stop >= end
                       ? kNever
                       : std::min(traffic.stop, scenario.duration);
  }
  scenario.duration = kMaxTime;
  return scenario;
}

ArcHistory history_of_arc(const ArcCounters& counters, const LinkProperties& link,
                          Time last_arrival, Time end) {
  // When a packet finds n waiting, they and it wait for over n * n / 2 shortest packets in all.
  const double shortest_s = kUdpHeaderBytes * link.rate.picoseconds_per_byte() / 1e12;
  auto most_waiting =
      static_cast<std::uint64_t>(std::sqrt(2 * counters.waited.seconds() / shortest_s));
  if (last_arrival <= end + link.delay) {
    // All have been counted. One was being sent, and one was the arrival.
    most_waiting = std::min(most_waiting, std::max<std::uint64_t>(counters.sent_packets, 2) - 2);
  }
  return {counters != ArcCounters{}, counters.dropped_packets + counters.marked_packets > 0,
          most_waiting, last_arrival};
}

}  // namespace

WarmUpResult run_warm_up(const Scenario& scenario, const Routes& routes, const RunPlan& plan,
                         Time end) {
  WarmUpResult result{{end, plan.partition, plan.partition_method},
                      std::vector<ArcHistory>(scenario.arc_count())};
  WarmUpRecorder recorder(result.state.journal);
  const RunResult run = simulate(open_ended(scenario, end), routes, plan.partition, plan.options,
                                 recorder, &result.state);
  for (const std::string& state : result.state.domains) {
    for (const auto& [arc, time] : last_arrivals(state)) {
      result.arcs[index(arc)] =
          history_of_arc(run.arcs[index(arc)], scenario.properties(arc), time, end);
    }
  }
  return result;
}

}  // namespace fedsim
