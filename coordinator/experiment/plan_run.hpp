#pragma once

#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/results/run_report.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// Settles the mode, the partition, and what placement goes by. Throws InputError for a request
/// that cannot be met. What is left to fedsim, it takes from a checkpoint if there is one.
[[nodiscard]] RunPlan plan_run(const Scenario& scenario, const Routes& routes,
                               const RunRequest& request, const Messages& messages,
                               const Checkpointer* checkpoints = nullptr);

}  // namespace fedsim
