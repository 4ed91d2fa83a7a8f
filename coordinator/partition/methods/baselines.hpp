#pragma once

#include "coordinator/partition/methods/cut_problem.hpp"

namespace fedsim {

// Both count nodes, not work, and draw from the scenario's seed.

/// Deals the nodes out at random.
[[nodiscard]] Parts cut_at_random(const CutProblem& problem);

/// Grows connected clusters in turn from random seeds.
[[nodiscard]] Parts grow_clusters(const CutProblem& problem);

}  // namespace fedsim
