#pragma once

#include "coordinator/runtime/modes/federated/congestion_map.hpp"
#include "coordinator/runtime/modes/shared/run_context.hpp"

namespace fedsim {

/// The arcs that are congested at any time of a run, going by a sequential run in fedsim's own
/// models. If that would be long, its start and the predicted load serve.
[[nodiscard]] CongestionMap foresee_congestion(const RunContext& run);

}  // namespace fedsim
