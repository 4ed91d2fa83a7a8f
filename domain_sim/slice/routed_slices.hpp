#pragma once

#include <span>
#include <vector>

#include "domain_sim/slice/slice.hpp"
#include "scenarios/routing/plan/routing_plan.hpp"

namespace fedsim {

/// What a slice whose packets follow tables is for.
enum class RoutedWork : std::uint8_t { kAll, kRoutersAlone };

/// A slice for each domain of a scenario with routing. Without `domain_of_node` there is one.
[[nodiscard]] std::vector<Slice> cut_routed_slices(const Scenario& scenario, RoutingPlan plan,
                                                   RoutedWork work,
                                                   std::span<const DomainId> domain_of_node = {},
                                                   std::size_t domains = 1);

}  // namespace fedsim
