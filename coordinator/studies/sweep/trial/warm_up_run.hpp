#pragma once

#include <cstdint>
#include <vector>

#include "coordinator/runtime/checkpoint/warm_up.hpp"

namespace fedsim {

/// What an arc has met in a warm-up.
struct ArcHistory {
  bool is_used = false;
  bool has_signalled = false;      // Its queue has dropped or marked a packet.
  std::uint64_t most_waiting = 0;  // No arrival has found more packets in the queue.
  Time last_arrival{};             // At the far end, of the packets that it has taken.

  void serialize(auto& archive) { archive(is_used, has_signalled, most_waiting, last_arrival); }
};

struct WarmUpResult {
  WarmUp state;
  std::vector<ArcHistory> arcs;  // By ArcId.
};

/// Runs a scenario up to a time before its end.
[[nodiscard]] WarmUpResult run_warm_up(const Scenario& scenario, const Routes& routes,
                                       const RunPlan& plan, Time end);

}  // namespace fedsim
