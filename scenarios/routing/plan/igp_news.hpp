#pragma once

#include <vector>

#include "scenarios/routing/plan/failure_schedule.hpp"

namespace fedsim {

/// The IgpNews of a network with BGP, router by router.
struct IgpPlan {
  /// These only put the halves of blocks in their place, ahead of the order that makes them matter.
  std::vector<TimedOrder> splits;
  std::vector<TimedOrder> tables;
};

/// Throws InputError if there are too many routes.
[[nodiscard]] IgpPlan plan_igp_news(const Scenario& scenario, const FailureSchedule& schedule);

}  // namespace fedsim
