#include "coordinator/studies/sampling/sample_run.hpp"
#include "coordinator/results/compare/chaos_floor.hpp"

#include <utility>

#include "common/errors/interrupt.hpp"
#include "common/process/stopwatch.hpp"
#include "coordinator/runtime/modes/simulate.hpp"
#include "coordinator/studies/sampling/excerpt.hpp"

namespace fedsim {
namespace {

FlowPiece piece_of_counters(const FlowCounters& counters) {
  return {static_cast<double>(counters.sent_packets),
          static_cast<double>(counters.received_packets),
          static_cast<double>(counters.lost_packets), counters.delay.seconds(),
          static_cast<double>(counters.received_bytes)};
}

/// Simulates one stretch, and adds what happens after its warm-up to a SampleRun.
class StretchRecorder : public RunObserver {
 public:
  StretchRecorder(const SamplePlan& sample, std::size_t number, Time origin, SampleRun& run,
                  std::vector<ArcCounters>& wires)
      : is_whole_(sample.is_whole), run_(run), wires_(wires), flows_(sample.lives.size()) {
    const SampledStretch& stretch = sample.stretches[number];
    measured_ = {stretch.measured.start - origin, stretch.measured.end - origin};
    middle_ = stretch.middle - origin;
    scale_ = to_seconds(sample.phases[stretch.phase].length()) /
             to_seconds(sample.measured_time_in(stretch.phase));
  }

  void record(const Scenario& scenario, const Routes& routes, const Partition& partition,
              RunOptions options) {
    options.count_work = [this](const AttemptWork& work) { count(work); };
    const Stopwatch stopwatch;
    const RunResult result = simulate(scenario, routes, partition, options, *this);
    run_.wall_s += stopwatch.seconds();
    run_.critical_path_s += result.critical_path_s;

    std::vector<Time> ends(flows_.size(), kNever);
    for (const TransferRecord& transfer : result.transfers) {
      if (is_sized_transfer(scenario.flows[index(transfer.flow)].traffic)) {
        ends[index(transfer.flow)] = transfer.end;
      }
      if (transfer.start >= measured_.start) {
        run_.pooled.transfers.push_back(
            {static_cast<double>(transfer.bytes + transfer.response_bytes),
             transfer.end == kNever ? std::nullopt
                                    : std::optional(to_seconds(transfer.end - transfer.start))});
      }
    }
    if (is_whole_) {
      add_to_wires(result.arcs);
    }
    for (std::size_t at = 0; at < flows_.size(); ++at) {
      StretchFlow& flow = flows_[at];
      if (is_whole_) {
        flow.halves[0] = piece_of_counters(result.flows[at]);
      }
      const Traffic traffic = scenario.traffic_of(id_at<FlowId>(at));
      const RunSpan on{traffic.start, ends[at] == kNever ? traffic.stop : ends[at]};
      flow.halves[0].on_s = to_seconds(on.overlap({measured_.start, middle_}));
      flow.halves[1].on_s = to_seconds(on.overlap({middle_, measured_.end}));
      flow.is_complete = ends[at] != kNever && on.start >= measured_.start;
    }
    run_.stretches.push_back(std::move(flows_));
  }

  void progressed(Time /*now*/) override { check_interrupt(); }

  void accepted(const IntervalRecord& interval) override {
    if (interval.end > measured_.start) {
      ++run_.intervals;
      run_.iterations += interval.iterations;
      run_.unconverged_intervals += interval.converged ? 0 : 1;
    }
  }

  void sampled(Time start, Time /*end*/, std::span<const FlowCounters> flows,
               std::span<const ArcCounters> arcs) override {
    if (is_whole_ || start < measured_.start) {
      return;
    }
    add_to_wires(arcs);
    for (std::size_t at = 0; at < flows.size(); ++at) {
      flows_[at].halves[start < middle_ ? 0 : 1].add(piece_of_counters(flows[at]));
    }
  }

  void routed(RoutingFindings findings) override {
    for (const auto& [since, activity] : findings.activity) {
      run_.pooled.session_resets =
          run_.pooled.session_resets.value_or(0) + static_cast<double>(activity.session_resets);
    }
  }

 private:
  void add_to_wires(std::span<const ArcCounters> arcs) {
    for (std::size_t at = 0; at < std::min(arcs.size(), wires_.size()); ++at) {
      wires_[at] += arcs[at];
    }
  }

  void count(const AttemptWork& work) {
    const RunSpan span{work.start, work.end};
    const double factor = scale_ * to_seconds(measured_.overlap(span)) / to_seconds(span.length());
    run_.work.iterations += factor;
    run_.work.domain_runs += factor * static_cast<double>(work.domains);
    run_.work.events += factor * static_cast<double>(work.events);
    run_.work.critical_events += factor * static_cast<double>(work.most_events);
  }

  bool is_whole_;
  SampleRun& run_;
  std::vector<ArcCounters>& wires_;  // Of all stretches.
  std::vector<StretchFlow> flows_;
  RunSpan measured_;  // Like the next, on the clock of the simulated scenario.
  Time middle_{};
  double scale_ = 1;
};

/// Of the whole run, these are the rows of flows.csv.
std::vector<Delivery> pooled_flows(const SamplePlan& sample, const SampleRun& run) {
  std::vector<Delivery> deliveries;
  for (std::size_t flow = 0; flow < sample.lives.size(); ++flow) {
    FlowPiece sum;
    for (const std::vector<StretchFlow>& stretch : run.stretches) {
      sum.add(stretch[flow].both_halves());
    }
    deliveries.push_back(sum.delivery());
    if (sample.is_whole && run.stretches.front()[flow].is_complete) {
      deliveries.back().completion_s = sum.on_s;
    }
  }
  return deliveries;
}

std::vector<StoredLink> pooled_links(const SamplePlan& sample, std::span<const ArcCounters> wires) {
  double measured_s = 0;
  for (const SampledStretch& stretch : sample.stretches) {
    measured_s += to_seconds(stretch.measured.length());
  }
  std::vector<StoredLink> links;
  for (const ArcCounters& wire : wires) {
    const auto sent = static_cast<double>(wire.sent_packets);
    links.push_back({sent, static_cast<double>(wire.dropped_packets),
                     to_seconds(wire.busy) / measured_s,
                     sent > 0 ? std::optional(wire.waited.seconds() / sent) : std::nullopt});
  }
  return links;
}

}  // namespace

void FlowPiece::add(const FlowPiece& other, double factor) {
  sent_packets += factor * other.sent_packets;
  received_packets += factor * other.received_packets;
  lost_packets += factor * other.lost_packets;
  total_delay_s += factor * other.total_delay_s;
  received_bytes += factor * other.received_bytes;
  on_s += factor * other.on_s;
}

Delivery FlowPiece::delivery() const {
  return {sent_packets, received_packets, lost_packets, total_delay_s,
          on_s > 0 ? 8 * received_bytes / on_s : 0};
}

FlowPiece StretchFlow::both_halves() const {
  FlowPiece sum = halves[0];
  sum.add(halves[1]);
  return sum;
}

SampleRun run_sample(const Scenario& scenario, const Routes& routes, const SamplePlan& sample,
                     const RunPlan& plan, std::optional<unsigned> shift) {
  const InterruptScope interrupt_scope;
  SampleRun run;
  std::vector<ArcCounters> wires(scenario.wired_arc_count());
  RunOptions options = plan.options;
  if (!sample.is_whole) {
    options.adaptive_intervals = sample.intervals;
  }
  try {
    for (std::size_t number = 0; number < sample.stretches.size(); ++number) {
      Excerpt excerpt =
          sample.is_whole ? Excerpt{scenario} : make_excerpt(scenario, sample, number);
      if (shift) {
        shift_starts(excerpt.scenario, routes, *shift);
      }
      StretchRecorder(sample, number, excerpt.origin, run, wires)
          .record(excerpt.scenario, routes,
                  sample.is_whole ? plan.partition
                                  : partition_of_excerpt(scenario, excerpt, plan.partition),
                  options);
    }
  } catch (const RunError&) {
    check_interrupt();  // A worker that Ctrl-C ended first has not failed.
    throw;
  }
  check_interrupt();
  run.pooled.flows = pooled_flows(sample, run);
  run.pooled.links = pooled_links(sample, wires);
  return run;
}

}  // namespace fedsim
