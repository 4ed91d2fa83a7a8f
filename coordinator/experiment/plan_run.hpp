#pragma once

#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/results/run_report.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// Settles the mode, the partition, and what placement goes by. Throws InputError for a request
/// that cannot be met. If there is an `earlier` plan, `--mode auto` keeps to it.
[[nodiscard]] RunPlan plan_run(const Scenario& scenario, const Routes& routes,
                               const RunRequest& request, const Messages& messages,
                               const RunPlan* earlier = nullptr);

}  // namespace fedsim
