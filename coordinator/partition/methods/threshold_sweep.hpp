#pragma once

#include "common/units/time.hpp"
#include "coordinator/partition/methods/cut_problem.hpp"

namespace fedsim {

/// The predicted efficiency of a conservative run on these parts.
[[nodiscard]] double cut_efficiency(const CutProblem& problem, const Parts& parts, Time sync_cost);

/// Merges the nodes joined by links shorter than a threshold and cuts what is left, for the most
/// promising thresholds. Returns the cut with the best efficiency. If the costs of links are their
/// shares of the traffic, `crossing_cost` is the work that a packet adds at a border, in hops.
[[nodiscard]] Parts sweep_thresholds(const CutProblem& problem, Time sync_cost,
                                     double crossing_cost = 0);

}  // namespace fedsim
