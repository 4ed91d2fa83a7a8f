#pragma once

#include <span>

#include "coordinator/partition/graph/work_graph.hpp"

namespace fedsim {

/// Gives every empty part a vertex, then moves vertices until each part has about its share of
/// the work in every phase, at the least cost in cut edges. Needs a vertex for every share.
void refine_cut(const WorkGraph& graph, std::span<const double> shares, Parts& parts);

}  // namespace fedsim
