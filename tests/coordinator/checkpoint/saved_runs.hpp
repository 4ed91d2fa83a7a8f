#pragma once

#include <doctest/doctest.h>

#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {

/// A run that can be made again and again in one result folder.
struct SavedRun {
  /// Goes on from the latest checkpoint. `on_news` may throw to stop it.
  RecordedRun go_on(const std::function<void(const Checkpointer&)>& on_news =
                        [](const Checkpointer&) {}) {
    RunOptions saving = options;
    saving.checkpoints = std::make_shared<Checkpointer>(folder.path(), scenario, period);
    saving.checkpoints->set_plan({options, partition});
    return record_run(scenario, partition, saving, [&] { on_news(*saving.checkpoints); });
  }

  [[nodiscard]] RecordedRun undisturbed() const { return record_run(scenario, partition, options); }

  Scenario scenario;
  Partition partition;
  RunOptions options;
  Time period{};
  ScratchFolder folder{};
};

inline void check_same_run(const RecordedRun& run, const RecordedRun& expected) {
  check_same_results(run, expected);
  const auto is_same_interval = [](const IntervalRecord& a, const IntervalRecord& b) {
    return std::tie(a.start, a.end, a.iterations, a.residual, a.converged) ==
           std::tie(b.start, b.end, b.iterations, b.residual, b.converged);
  };
  CHECK(std::ranges::equal(run.accepted, expected.accepted, is_same_interval));
  CHECK(std::ranges::equal(run.workers, expected.workers, {}, &WorkerReport::shadows,
                           &WorkerReport::shadows));
  CHECK((run.loss_causes == expected.loss_causes));
  CHECK(run.iterations == expected.iterations);
  CHECK(run.router_rounds == expected.router_rounds);
  CHECK(run.moved_nodes == expected.moved_nodes);
}

}  // namespace fedsim::testing
