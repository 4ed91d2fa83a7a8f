#pragma once

#include <vector>

#include "coordinator/runtime/launch/worker_pool.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"

namespace fedsim {

/// Tells each worker on whom its parts border, and how closely.
class WindowPlans {
 public:
  WindowPlans() = default;
  WindowPlans(const Cut& cut, const WorkerPool& workers);

  /// Has the next round begin with windows up to a time. Every part needs an order in it.
  void advance(WorkerPool& workers, Time until);
  /// Has the windows pause at that time, and often enough for a signal to be heeded.
  void pause_at(Time time);
  /// They start with the next advance.
  void add_programs(const std::shared_ptr<const LiveSetup>& setup, const WorkerPool& workers);

 private:
  std::vector<Advance> plans_;
};

}  // namespace fedsim
