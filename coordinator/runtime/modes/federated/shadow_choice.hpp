#pragma once

#include "coordinator/runtime/modes/federated/planner.hpp"

namespace fedsim {

/// Fills in the shadows of a plan whose flows have been placed.
void choose_shadows(const PlanningInput& input, FederationPlan& plan);

}  // namespace fedsim
