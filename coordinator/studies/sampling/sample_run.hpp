#pragma once

#include <array>
#include <optional>
#include <vector>

#include "coordinator/results/compare/stored_run.hpp"
#include "coordinator/studies/sampling/sample_plan.hpp"

namespace fedsim {

/// What a flow did in some time.
struct FlowPiece {
  double sent_packets = 0;
  double received_packets = 0;
  double lost_packets = 0;
  double total_delay_s = 0;
  double received_bytes = 0;
  double on_s = 0;

  void add(const FlowPiece& other, double factor = 1);
  /// Without a completion time.
  [[nodiscard]] Delivery delivery() const;
};

struct StretchFlow {
  std::array<FlowPiece, 2> halves;
  /// It is a transfer that both began and ended in the measured time.
  bool is_complete = false;

  [[nodiscard]] FlowPiece both_halves() const;
};

/// Work that is counted rather than timed, and scaled up to the whole run.
struct CountedWork {
  double iterations = 0;
  double domain_runs = 0;
  double events = 0;
  double critical_events = 0;  // Of the busiest domain in each iteration.
};

/// All stretches of a sample, simulated in one way.
struct SampleRun {
  std::vector<std::vector<StretchFlow>> stretches;  // Each by FlowId.
  /// The measured time of all stretches together, with the transfers that began in it.
  StoredRun pooled;
  double wall_s = 0;
  double critical_path_s = 0;
  // Of the intervals that are more than warm-up.
  std::uint64_t intervals = 0;
  std::uint64_t iterations = 0;
  std::uint64_t unconverged_intervals = 0;
  CountedWork work;
};

/// With a `shift`, it is that shifted run of the chaos floor. Throws what `simulate` throws.
[[nodiscard]] SampleRun run_sample(const Scenario& scenario, const Routes& routes,
                                   const SamplePlan& sample, const RunPlan& plan,
                                   std::optional<unsigned> shift = {});

}  // namespace fedsim
