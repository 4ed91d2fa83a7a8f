#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "coordinator/runtime/launch/crew/crew.hpp"
#include "coordinator/runtime/launch/placement/placement.hpp"
#include "coordinator/runtime/plan/run_options.hpp"
#include "coordinator/studies/sweep/trial/trial_order.hpp"

namespace fedsim {

/// Workers that take one trial after another, on this machine or on a cluster.
class TrialPool {
 public:
  struct Batch {
    std::size_t count = 0;
    /// Gives nothing for a trial that needs no worker after all.
    std::function<std::optional<TrialOrder>(std::size_t)> prepare;
    std::function<void(std::size_t, TrialOutcome)> finish;
  };

  /// Of the options, the program and the cluster count. Starts nothing until there is work.
  TrialPool(RunOptions options, std::size_t most_workers);
  ~TrialPool();
  TrialPool(const TrialPool&) = delete;
  TrialPool& operator=(const TrialPool&) = delete;

  /// Returns once each trial has an outcome. That of a lost worker goes to another.
  /// Throws Interrupted, or RunError if no worker can be had.
  void run(const Batch& batch);

 private:
  struct Slot {
    bool is_ready = false;
    bool is_lost = false;
    std::optional<std::size_t> trial;
  };

  void start_workers();
  void hand_out(const Batch& batch);
  void take(const Batch& batch, const WorkerMessage& message);
  void lose(const Batch& batch, std::uint32_t worker, const Death& death);

  RunOptions options_;
  std::size_t most_workers_;
  Placement placement_;
  std::unique_ptr<Crew> crew_;
  std::vector<Slot> slots_;
  unsigned idle_starts_ = 0;  // Since the last outcome.
  std::deque<std::size_t> waiting_;
  std::map<std::size_t, unsigned> losses_;  // By trial.
};

}  // namespace fedsim
