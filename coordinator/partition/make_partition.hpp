#pragma once

#include <string>

#include "coordinator/partition/base/partition.hpp"
#include "coordinator/partition/base/partition_request.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

class LoadEstimates;

/// Divides the nodes into domains. The same input always gives the same result.
/// Throws InputError for a request that cannot be met.
[[nodiscard]] Partition make_partition(const Scenario& scenario, const Routes& routes,
                                       const PartitionRequest& request);
/// The same, for a caller that has a further use for the estimates.
[[nodiscard]] Partition make_partition(LoadEstimates& estimates, const PartitionRequest& request);

/// The method that make_partition uses for the request: its name, "file" or "labels".
[[nodiscard]] std::string partition_method_name(const PartitionRequest& request);

}  // namespace fedsim
