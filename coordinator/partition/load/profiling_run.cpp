#include "coordinator/partition/load/profiling_run.hpp"

#include <algorithm>
#include <numeric>

#include "coordinator/collect/sample.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

/// Events per forecast hop. An event moves a packet some hops, and no other core can help.
constexpr double kProfiledShare = 0.001;
constexpr double kLeastProfiledEvents = 30e3;
constexpr double kMostProfiledEvents = 2e6;

class ArcPacketCounter : public RunObserver {
 public:
  explicit ArcPacketCounter(const Scenario& scenario)
      : packets(scenario.arc_count()), duration_(scenario.duration) {}

  void sampled(Time start, Time end, std::span<const FlowCounters> /*flows*/,
               std::span<const ArcCounters> arcs) override {
    const ByPeriod one_packet = ByPeriod::spread(1, start, end, duration_);
    for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
      packets[arc] += one_packet * static_cast<double>(arcs[arc].sent_packets);
    }
    counted_until = end;
  }

  std::vector<ByPeriod> packets;
  Time counted_until{};

 private:
  Time duration_;
};

}  // namespace

NetworkLoad load_from_profiling_run(const Scenario& scenario, const Routes& routes,
                                    const LoadForecast& forecast) {
  NetworkLoad load = forecast.load();
  if (scenario.routing && scenario.routing->has_bgp()) {
    return load;  // The sample would be spent before the routers had converged.
  }
  const double hops = std::accumulate(load.packets.begin(), load.packets.end(), ByPeriod{}).total();
  const double budget =
      std::clamp(kProfiledShare * hops, kLeastProfiledEvents, kMostProfiledEvents);
  ArcPacketCounter counter(scenario);
  // Counts come only for whole steps, so the expected length of the sample takes several.
  const double expected_s = to_seconds(scenario.duration) * budget / std::max(budget, hops);
  const Time step = from_seconds(expected_s / ByPeriod::kPeriods) + Time{1};
  simulate_sample(scenario, routes, static_cast<std::uint64_t>(budget), step, counter);

  const std::vector<ByPeriod> to_come =
      forecast.packets_between(counter.counted_until, scenario.duration);
  const std::vector<double> doubt = forecast.packets_to_settle();
  for (std::size_t arc = 0; arc < load.packets.size(); ++arc) {
    const double expected = std::max(0.0, load.packets[arc].total() - to_come[arc].total());
    const double correction = (counter.packets[arc].total() + doubt[arc]) / (expected + doubt[arc]);
    load.packets[arc] = counter.packets[arc] + to_come[arc] * correction;
  }
  return load;
}

}  // namespace fedsim
