#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>

#include "coordinator/runtime/launch/placement/placement.hpp"
#include "coordinator/runtime/plan/run_options.hpp"

namespace fedsim {

/// Without --workers, a federated run on one machine gets a process per domain up to this many, and
/// else one per core.
[[nodiscard]] std::size_t most_local_processes();

/// The cores that a run can count on. It starts nothing, so under --listen without --workers, it
/// takes those of this machine.
[[nodiscard]] unsigned expected_cores(const RunOptions& options);

/// Places a run's domains on this machine, or on the hosts that its cluster has now. The first call
/// for a cluster starts its hosts.
[[nodiscard]] Placement place_run(std::size_t domains, const RunOptions& options);

/// Prints the placement that the plan would get, as CSV, and returns a line that sums it up. It
/// starts nothing. The graph gives the figures, even where the plan places without one.
[[nodiscard]] std::string preview_placement(const RunPlan& plan, const WorkGraph& graph,
                                            std::ostream& out);

}  // namespace fedsim
