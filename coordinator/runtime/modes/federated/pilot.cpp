#include "coordinator/runtime/modes/federated/pilot.hpp"

#include <algorithm>

#include "coordinator/collect/sample.hpp"
#include "coordinator/runtime/modes/federated/interval_control.hpp"
#include "scenarios/model/offered_load.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// A few seconds. ns-3 takes that long for a hundredth as many.
constexpr std::uint64_t kPilotEvents = 50'000'000;
constexpr int kMostPilotPeriods = 1000;
/// As in a run, a wait matters from this share of the precision, taken of the flows' delay.
constexpr double kPilotCongestedWait = 0.5;

/// By arc, the mean one-way delay of its flows through empty queues.
std::vector<double> flow_delays_by_arc(const RunContext& run) {
  std::vector<double> delays(run.scenario.arc_count());
  std::vector<double> flows(delays.size());
  for (std::size_t flow = 0; flow < run.scenario.flows.size(); ++flow) {
    const double bits = 8 * data_packet_bytes(run.scenario.flows[flow].traffic);
    double delay_s = 0;
    for (const ArcId arc : run.routes.path(id_at<FlowId>(flow), Direction::kForward)) {
      const LinkProperties& link = run.scenario.properties(arc);
      delay_s += to_seconds(link.delay) + bits / link.rate.bits_per_second();
    }
    for (const ArcId arc : run.routes.round_trip(id_at<FlowId>(flow))) {
      delays[index(arc)] += (delay_s - delays[index(arc)]) / ++flows[index(arc)];
    }
  }
  return delays;
}

class PilotObserver : public RunObserver {
 public:
  explicit PilotObserver(const RunContext& run)
      : precision_(run.options.precision),
        delays_(flow_delays_by_arc(run)),
        totals_(delays_.size()),
        was_congested_(delays_.size()) {}

  void sampled(Time /*start*/, Time /*end*/, std::span<const FlowCounters> /*flows*/,
               std::span<const ArcCounters> arcs) override {
    for (std::size_t at = 0; at < arcs.size(); ++at) {
      const ArcCounters& arc = arcs[at];
      totals_[at] += arc;
      const double delay_s = delays_[at] * static_cast<double>(arc.sent_packets);
      was_congested_[at] = was_congested_[at] || arc.dropped_packets + arc.marked_packets > 0 ||
                           arc.waited.seconds() > kPilotCongestedWait * precision_ * delay_s;
    }
  }

  [[nodiscard]] std::vector<Congestion> congestion() const {
    std::vector<Congestion> found;
    for (std::size_t at = 0; at < totals_.size(); ++at) {
      const ArcCounters& arc = totals_[at];
      const auto per_packet = [&](auto amount) {
        const auto packets = static_cast<double>(arc.sent_packets + arc.dropped_packets);
        return static_cast<float>(static_cast<double>(amount) / std::max(1.0, packets));
      };
      if (was_congested_[at]) {
        found.push_back({id_at<ArcId>(at),
                         {per_packet(arc.waited.seconds()), per_packet(arc.dropped_packets),
                          per_packet(arc.marked_packets)}});
      }
    }
    return found;
  }

 private:
  double precision_;
  std::vector<double> delays_;
  std::vector<ArcCounters> totals_;
  std::vector<bool> was_congested_;
};

}  // namespace

CongestionMap foresee_congestion(const RunContext& run) {
  const Scenario& scenario = run.scenario;
  PilotObserver observer(run);
  const Time period =
      std::max(IntervalControl::usual_length(scenario), scenario.duration / kMostPilotPeriods);
  const Sample sample = simulate_sample(scenario, run.routes, kPilotEvents, period, observer);
  CongestionMap map(sample.reached < scenario.duration
                        ? predict_load(scenario, run.routes, scenario.duration).utilization
                        : std::vector<double>(scenario.arc_count()));
  map.discover(observer.congestion());
  return map;
}

}  // namespace fedsim
