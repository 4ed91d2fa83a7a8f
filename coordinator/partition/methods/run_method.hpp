#pragma once

#include <string_view>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/base/partition_request.hpp"
#include "coordinator/partition/load/load_estimates.hpp"
#include "coordinator/partition/methods/cut_problem.hpp"

namespace fedsim {

/// Fills in the problem's work and link costs as one of kPartitionMethods sees them, and cuts.
[[nodiscard]] Parts run_method(std::string_view method, CutProblem problem,
                               LoadEstimates& estimates, const PartitionRequest& request);

}  // namespace fedsim
