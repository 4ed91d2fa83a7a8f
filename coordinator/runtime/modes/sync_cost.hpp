#pragma once

#include "common/units/time.hpp"
#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

/// The wall time of one conservative window that has next to no work, with as many workers as the
/// options ask for, and by default two, or one for each slot of the cluster.
[[nodiscard]] Time measure_sync_cost(const RunOptions& options);

struct SyncCosts {
  Time window{};
  Time start_up{};  // Of all the workers, and their end.
};

/// The same for `domains` domains in the options' workers and threads, from `windows` windows.
[[nodiscard]] SyncCosts measure_sync_costs(RunOptions options, std::size_t domains,
                                           std::size_t windows);

}  // namespace fedsim
