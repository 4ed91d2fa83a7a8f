#pragma once

#include <span>

#include "coordinator/partition/graph/work_graph.hpp"

namespace fedsim {

/// One call of METIS, for parts with these shares of the work in every phase. There must be at
/// least two shares, and no more than vertices. Parts may come back empty or out of balance.
[[nodiscard]] Parts metis_cut(const WorkGraph& graph, std::span<const double> shares);

}  // namespace fedsim
