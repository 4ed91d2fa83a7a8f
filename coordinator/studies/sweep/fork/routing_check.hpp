#pragma once

#include <optional>
#include <string>

#include "domain_sim/slice/slice.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// How the paths, tables or routers of two whole networks differ before a time. They have the nodes
/// and links of the scenario, and flows with the same ends.
[[nodiscard]] std::optional<std::string> routing_obstacle(const Scenario& scenario, const Slice& a,
                                                          const Slice& b, Time end);

}  // namespace fedsim
