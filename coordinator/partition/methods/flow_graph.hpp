#pragma once

#include <span>

#include "coordinator/partition/methods/cut_problem.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Cuts the graph whose vertices are the links, joined by the packets that pass from one to the
/// next. Each node then goes with most of its traffic. `flow_packets` is by FlowId.
[[nodiscard]] Parts cut_flow_graph(const CutProblem& problem, const Routes& routes,
                                   std::span<const double> flow_packets);

}  // namespace fedsim
