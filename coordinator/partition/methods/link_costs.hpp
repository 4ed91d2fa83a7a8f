#pragma once

#include <vector>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Costs of cutting each link that grow as its delay falls. They add up to 1.
[[nodiscard]] std::vector<double> short_link_costs(const Scenario& scenario);

/// Costs in proportion to each link's packets, and a little for idle links. They add up to 1.
[[nodiscard]] std::vector<double> traffic_costs(std::vector<double> link_packets);

}  // namespace fedsim
