#pragma once

#include <filesystem>

#include "coordinator/results/run_report.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

void announce_run(const Scenario& scenario, const RunPlan& plan, const Messages& messages);

/// Says how the run went, and warns of all that makes its results less than they seem.
void summarise_run(const Scenario& scenario, const RunPlan& plan, const RunResult& result,
                   const RunTimes& times, const std::filesystem::path& subfolder,
                   const Messages& messages);

}  // namespace fedsim
