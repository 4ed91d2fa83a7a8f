#pragma once

#include "coordinator/runtime/modes/federated/congestion_map.hpp"
#include "coordinator/runtime/modes/federated/plan.hpp"
#include "coordinator/runtime/modes/shared/expected_traffic.hpp"
#include "coordinator/runtime/modes/shared/run_context.hpp"

namespace fedsim {

class ForeignRoles;

/// What a plan is made from.
struct PlanningInput {
  const RunContext& run;
  const ExpectedTraffic& traffic;
  const CongestionMap& congestion;
  /// Scales the effort spent on shadows. It starts at 1 for the default precision.
  double strictness = 1;
  /// Null at first. As much of it is kept as is reasonable, since every change moves state.
  const FederationPlan* last = nullptr;
  const ForeignRoles* foreign = nullptr;  // Null if fedsim runs every domain.
};

/// A choice stands until another is this much better.
inline constexpr double kPlanStickiness = 2;

/// How much the congestion at a hop of its round trip matters to a flow.
[[nodiscard]] double severity_for(const PlanningInput& input, FlowId flow, std::size_t hop);

/// Chooses each flow's home and each domain's shadows, from where the congestion is.
[[nodiscard]] FederationPlan plan_federation(const PlanningInput& input);

}  // namespace fedsim
