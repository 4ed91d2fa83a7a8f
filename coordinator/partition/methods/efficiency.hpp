#pragma once

#include <span>

#include "common/units/time.hpp"
#include "coordinator/partition/graph/work_graph.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// The delay of the shortest link between parts; kNever if there is none.
[[nodiscard]] Time lookahead_of(const Scenario& scenario, const Parts& parts);

/// (lookahead - sync cost) / lookahead, and at least 0.
[[nodiscard]] double sync_efficiency(Time lookahead, Time sync_cost);

/// Mean load over largest load, where each phase lasts as long as its slowest part needs.
[[nodiscard]] double balance_efficiency(std::span<const ByPeriod> loads,
                                        std::span<const double> shares);

}  // namespace fedsim
