#pragma once

#include <functional>
#include <optional>

#include "common/process/stopwatch.hpp"
#include "coordinator/runtime/checkpoint/checkpoint_folder.hpp"
#include "coordinator/runtime/checkpoint/journal.hpp"
#include "coordinator/runtime/checkpoint/run_identity.hpp"

namespace fedsim {

class ResultCollector;
class WorkerLost;
class WorkerPool;

/// Writes the checkpoints of one run, starts it from the latest, and sends it back there when a
/// worker is lost.
class Checkpointer {
 public:
  /// Finds the latest checkpoint in a result folder. Without a period, it takes that checkpoint's,
  /// or else saves only after a signal. Throws InputError if the checkpoints there are all damaged,
  /// or of another scenario.
  Checkpointer(const std::filesystem::path& result_folder, const Scenario& scenario,
               std::optional<Time> period);

  /// Whether the run starts from a checkpoint.
  [[nodiscard]] bool is_resuming() const { return stored_.has_value(); }
  /// Whether it has one of an earlier format instead, and first simulates up to `next_time`.
  [[nodiscard]] bool is_rebuilding() const { return outdated_.has_value(); }
  /// Of the last checkpoint that was found or written.
  [[nodiscard]] std::optional<Time> last_time() const { return last_time_; }
  /// That of the checkpoint that was found, or null.
  [[nodiscard]] const RunPlan* earlier_plan() const { return earlier_ ? &earlier_->plan : nullptr; }
  /// What the run's own times lack: the wall time of earlier commands, and the critical path before
  /// the last workers began.
  [[nodiscard]] TimeSpent spent_earlier() const { return spent_earlier_; }
  /// Comes before the run. Throws InputError if the checkpoint was made under another.
  void set_plan(const RunPlan& plan);

  /// Calls `attempt` until it ends without losing a worker, or has failed too often in one place.
  [[nodiscard]] RunResult supervise(RunObserver& observer,
                                    const std::function<RunResult(RunObserver&)>& attempt);

  // For the modes. The sequential one has no workers.

  /// Gives the collector and the observer their state, and returns that of the mode.
  [[nodiscard]] std::string restore(ResultCollector& collector);
  /// Comes next, once the workers know their parts.
  void restore_parts(WorkerPool& workers);
  [[nodiscard]] Time next_time() const { return next_time_; }
  [[nodiscard]] bool is_due(Time now) const;
  /// No order may be waiting. If a signal has come, it then throws Interrupted.
  void save(Time now, std::string_view mode_state, ResultCollector& collector, WorkerPool* workers);

 private:
  void load_latest();
  void set_last_time(std::optional<Time> time);
  void recover(const WorkerLost& loss);
  void refuse_if(const std::optional<std::string>& difference) const;

  const Scenario& scenario_;
  CheckpointFolder folder_;
  RunIdentity identity_;
  std::optional<RunIdentity> earlier_;
  std::optional<StoredCheckpoint> stored_;  // Until it has been restored.
  std::optional<RecordReader> part_states_;
  std::optional<CheckpointFacts> outdated_;
  std::optional<Journal> journal_;
  Time period_{};
  std::optional<Time> last_time_;
  Time next_time_ = kNever;
  TimeSpent spent_earlier_;
  Stopwatch stopwatch_;
  double cpu_at_start_s_ = 0;
  unsigned losses_in_a_row_ = 0;  // Since the last checkpoint was written.
};

}  // namespace fedsim
