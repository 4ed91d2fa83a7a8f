#pragma once

#include <optional>
#include <vector>

#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/studies/sampling/flow_lives.hpp"

namespace fedsim {

struct SampleRequest {
  std::size_t stretches = 1;
  /// If there are more phases than stretches, each still gets one.
  std::size_t most_phases = 1;
  /// The length of a stretch, as a share of the time that has traffic.
  double share = 0;
  /// Less work than this, in all stretches together, is not worth saving.
  double least_packet_hops = 0;
  /// If it is fixed, a stretch holds at least two.
  std::optional<Time> interval;
};

struct SampledStretch {
  Time warm_up_start{};
  RunSpan measured;
  Time middle{};
  std::size_t phase = 0;
};

/// Which parts of a run stand for all of it.
struct SamplePlan {
  /// Stretches would save too little, so the only one is the whole run.
  bool is_whole = false;
  /// The times of all stretches are multiples of this.
  Time period{};
  /// What `--interval auto` ranges over, as far as it fits in a stretch.
  IntervalRange intervals;
  std::vector<RunSpan> lives;  // By FlowId.
  std::vector<RunSpan> phases;
  std::vector<SampledStretch> stretches;  // In order.

  /// With the warm-ups.
  [[nodiscard]] Time simulated_time() const;
  [[nodiscard]] Time measured_time_in(std::size_t phase) const;
};

/// Finds the phases of the load, and places stretches where each phase has its traffic.
[[nodiscard]] SamplePlan plan_sample(const Scenario& scenario, const Routes& routes,
                                     std::vector<RunSpan> lives, const SampleRequest& request);

}  // namespace fedsim
