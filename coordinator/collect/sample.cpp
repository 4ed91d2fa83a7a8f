#include "coordinator/collect/sample.hpp"

#include <algorithm>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "domain_sim/engine/engine.hpp"
#include "domain_sim/slice/slice_builder.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kSampleEventsPerStep = 1U << 14;

}  // namespace

Sample simulate_sample(const Scenario& scenario, const Routes& routes, std::uint64_t event_budget,
                       Time period, RunObserver& observer) {
  ResultCollector collector(scenario, period, observer);
  Engine engine(whole_network(scenario, routes));
  const double cpu_before_s = process_cpu_s();
  while (engine.clock() < scenario.duration && engine.events() < event_budget) {
    check_interrupt();
    const Time end = next_sample_time(engine.clock(), period, scenario.duration);
    engine.set_horizon(end);
    if (engine.run(end, std::min(event_budget - engine.events(), kSampleEventsPerStep))) {
      collector.add(findings_of(engine.drain(), engine.layout()));
    }
  }
  Sample sample{.reached = engine.clock(), .cpu_s = process_cpu_s() - cpu_before_s};
  for (const ArcCounters& arc : collector.result().arcs) {
    sample.packet_hops += arc.sent_packets;
  }
  sample.packet_hops += engine.network().links().taken_packets();
  return sample;
}

}  // namespace fedsim
