#pragma once

#include <span>

#include "coordinator/partition/graph/work_graph.hpp"

namespace fedsim {

/// Gives every empty part a vertex, then moves vertices until each part has about its share of
/// the work in every phase, at the least cost in cut edges. Needs a vertex for every share.
void refine_cut(const WorkGraph& graph, std::span<const double> shares, Parts& parts);

/// Lowers the cost of a refined cut further, by filling parts up to a little above the slowest.
/// That helps where one heavy vertex sets the pace, so that even loads elsewhere gain nothing.
void tighten_cut(const WorkGraph& graph, std::span<const double> shares, Parts& parts);

}  // namespace fedsim
