#include "coordinator/runtime/modes/sequential.hpp"

#include <unistd.h>

#include <algorithm>
#include <optional>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "domain_sim/addons/live/live_session.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "domain_sim/worker/saved_state.hpp"

namespace fedsim {
namespace {

/// The logs of routers leave memory after each.
constexpr int kSpansWithRouting = 10;

struct SavedSequentialRun {
  Time span_start{};
  std::string engine;

  void serialize(auto& archive) { archive(span_start, engine); }
};

/// Returns the engine to start with, and sets the start of the span that it is in.
Engine first_engine(const RunContext& run, ResultCollector& collector, Time& span_start) {
  if (const WarmUp* warm_up = run.warm_up; warm_up != nullptr && warm_up->is_filled()) {
    warm_up->replay(collector, run.observer);
    span_start = warm_up->end;
    return fork_engine(Engine(whole_network(run.scenario, run.routes)), warm_up->domains.front());
  }
  Checkpointer* const checkpoints = run.options.checkpoints.get();
  if (checkpoints == nullptr || !checkpoints->is_resuming()) {
    return Engine(whole_network(run.scenario, run.routes));
  }
  const auto saved = from_wire<SavedSequentialRun>(checkpoints->restore(collector, nullptr));
  span_start = saved.span_start;
  return restore_engine(saved.engine);
}

/// A checkpoint falls between two events and moves no horizon, so the run cannot tell.
void run_span_with_checkpoints(Engine& engine, Time start, Time end, Pulse& pulse,
                               ResultCollector& collector, Checkpointer& checkpoints) {
  for (Time reached = start; reached < end;) {
    const Time limit = std::min(end, checkpoints.next_time());
    const auto goes_on = [&] {
      pulse.beat();
      return !checkpoints.is_due(engine.clock());
    };
    reached = engine.run_while(limit, goes_on) ? limit : engine.clock();
    pulse.beat();
    if (checkpoints.is_due(reached)) {
      collector.add(engine.take_transfers());
      checkpoints.save(reached, to_wire(SavedSequentialRun{start, save_engine(engine)}), collector,
                       nullptr);
    }
  }
}

}  // namespace

RunResult run_sequential(const RunContext& run) {
  const Scenario& scenario = run.scenario;
  ResultCollector collector(scenario, scenario.series, run.observer);
  release_freed_memory();
  double cpu_s = -process_cpu_s();
  Time now{};
  std::optional<Engine> engine(first_engine(run, collector, now));
  const InterruptDelay delay(run.options.checkpoints != nullptr);
  const auto layout = engine->network().share_layout();
  Pulse pulse([&] {
    check_interrupt();
    collector.add(engine->take_transfers());
    run.observer.progressed(engine->clock());
  });
  std::optional<LiveSession> live;
  if (auto setup = make_live_setup(scenario)) {
    live.emplace(
        std::move(setup), std::vector{&*engine},
        LiveServices{pulse, [&](LiveNews news) { run.observer.heard_programs(std::move(news)); }});
  }
  const Time span = scenario.routing ? scenario.duration / kSpansWithRouting : Time{};
  WarmUp* const to_fill = unfilled(run.warm_up);
  const Time end = to_fill != nullptr ? to_fill->end : scenario.duration;
  while (now < end) {
    const Time start = now;
    now = next_sample_time(now, scenario.series, next_sample_time(now, span, end));
    engine->set_horizon(now);
    if (live) {
      live->run_until(now);
      live->finish_if_over(now);
    } else if (run.options.checkpoints) {
      run_span_with_checkpoints(*engine, start, now, pulse, collector, *run.options.checkpoints);
    } else {
      run_with_pulse(*engine, now, pulse);
    }
    pulse.beat();
    Tally tally = engine->drain();
    cpu_s += process_cpu_s();  // Collecting writes the series, which is not simulation.
    if (now == scenario.duration) {
      live.reset();
      engine.reset();  // The results take its place in memory.
      release_freed_memory();
    }
    collector.add(findings_of(std::move(tally), *layout));
    cpu_s -= process_cpu_s();
  }
  cpu_s += process_cpu_s();
  run.observer.progressed(end);
  if (to_fill != nullptr) {
    to_fill->fill({save_engine(*engine)}, collector);
  }

  RunResult result = collector.finish();
  result.critical_path_s = cpu_s;
  result.workers.push_back(
      {"all", host_name(), getpid(), scenario.nodes.size(), cpu_s, peak_rss_mib()});
  return result;
}

}  // namespace fedsim
