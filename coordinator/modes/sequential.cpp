#include <unistd.h>

#include <algorithm>
#include <optional>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "coordinator/modes/modes.hpp"
#include "coordinator/run/result_collector.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "domain_sim/worker/pulse.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kSampleEventsPerStep = 1U << 14;
/// The logs of routers leave memory after each.
constexpr int kSpansWithRouting = 10;

void collect_tally(Tally tally, const Layout& layout, ResultCollector& collector) {
  std::vector<Findings> findings;
  findings.push_back(findings_of(std::move(tally), layout));
  collector.add(std::move(findings));
}

}  // namespace

RunResult run_sequential(const RunContext& run) {
  const Scenario& scenario = run.scenario;
  ResultCollector collector(scenario, scenario.series, run.observer);
  release_freed_memory();
  double cpu_s = -process_cpu_s();
  std::optional<Engine> engine(whole_network(scenario, run.routes));
  const auto layout = engine->network().share_layout();
  Pulse pulse([&] {
    check_interrupt();
    collector.add(engine->take_transfers());
    run.observer.progressed(engine->clock());
  });
  const Time span = scenario.routing ? scenario.duration / kSpansWithRouting : Time{};
  for (Time now{}; now < scenario.duration;) {
    now = next_sample_time(now, scenario.series, next_sample_time(now, span, scenario.duration));
    engine->set_horizon(now);
    run_with_pulse(*engine, now, pulse);
    pulse.beat();
    Tally tally = engine->drain();
    cpu_s += process_cpu_s();  // Collecting writes the series, which is not simulation.
    if (now == scenario.duration) {
      engine.reset();  // The results take its place in memory.
      release_freed_memory();
    }
    collect_tally(std::move(tally), *layout, collector);
    cpu_s -= process_cpu_s();
  }
  cpu_s += process_cpu_s();
  run.observer.progressed(scenario.duration);

  RunResult result = collector.finish();
  result.critical_path_s = cpu_s;
  result.workers.push_back(
      {"all", host_name(), getpid(), scenario.nodes.size(), cpu_s, peak_rss_mib()});
  return result;
}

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
      collect_tally(engine.drain(), engine.layout(), collector);
    }
  }
  Sample sample{.reached = engine.clock(), .cpu_s = process_cpu_s() - cpu_before_s};
  for (const ArcCounters& arc : collector.result().arcs) {
    sample.packet_hops += arc.sent_packets;
  }
  for (const Transmitter& transmitter : engine.network().transmitters) {
    sample.packet_hops += transmitter.packets;
  }
  return sample;
}

}  // namespace fedsim
