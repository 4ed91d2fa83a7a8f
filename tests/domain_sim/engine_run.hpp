#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "tests/support/flow_measures.hpp"
#include "tests/support/network_builder.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {

/// What happened in a span of time, by FlowId and by ArcId.
struct SpanCounts {
  std::vector<FlowCounters> flows;
  std::vector<ArcCounters> arcs;
  std::vector<TransferRecord> transfers;
};

/// One engine on a whole scenario.
class EngineRun {
 public:
  explicit EngineRun(const Scenario& scenario)
      : engine_(whole_network(scenario, compute_routes(scenario))), arcs_(scenario.arc_count()) {}

  /// Runs on, and returns what happened since the last call.
  SpanCounts until(Time end) {
    engine_.set_horizon(end);
    engine_.run(end, std::numeric_limits<std::uint64_t>::max());
    Tally tally = engine_.drain();
    SpanCounts counts{std::move(tally.flows), std::vector<ArcCounters>(arcs_),
                      std::move(tally.transfers)};
    for (std::uint32_t link = 0; link < tally.links.size(); ++link) {
      counts.arcs[index(engine_.layout().arc_of_link(link).id)] = tally.links[link];
    }
    return counts;
  }

 private:
  Engine engine_;
  std::size_t arcs_;
};

/// Runs a scenario to its end, and counts what happens after the warm-up.
inline SpanCounts run_engine(const Scenario& scenario, Time warm_up = {}) {
  EngineRun run(scenario);
  if (warm_up > Time{}) {
    run.until(warm_up);
  }
  return run.until(scenario.duration);
}

}  // namespace fedsim::testing
