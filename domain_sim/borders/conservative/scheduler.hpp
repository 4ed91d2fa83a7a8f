#pragma once

#include <atomic>
#include <functional>
#include <span>
#include <vector>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/messages/messages.hpp"
#include "domain_sim/messages/time_ledger.hpp"

namespace fedsim {

class LiveSession;
class PostOffice;

struct SchedulerServices {
  Pulse& pulse;
  std::atomic<Time>& reached;  // Kept up to date for the pulse.
  unsigned threads = 1;
  /// Asked many times a second, by any thread. Once it is true, the advance pauses.
  std::function<bool()> is_pause_due;
  LiveSession* live = nullptr;  // If the parts have programs.
  PostOffice* post = nullptr;   // If the advance has peers.
};

struct AdvanceOutcome {
  /// The earliest event that any part of the run has left, but no later than the horizon.
  Time reached{};
  WorkChain chain;
  std::vector<double> cpu_s;  // By part.
  TimeUse time;               // Of all threads.
};

/// Runs the parts of a process exactly, up to the plan's horizon or a pause, and leaves every
/// packet in an engine. Threads take the parts as their windows open, so one core keeps a part in
/// its cache for a while, and many cores work side by side. The results depend on neither.
[[nodiscard]] AdvanceOutcome run_parts(const Advance& plan, std::span<Engine* const> parts,
                                       const SchedulerServices& services);

}  // namespace fedsim
