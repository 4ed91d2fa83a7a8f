#pragma once

#include <vector>

#include "scenarios/routing/plan/failure_schedule.hpp"

namespace fedsim {

/// The IgpNews of a network with BGP, router by router. Throws InputError if there are too many.
[[nodiscard]] std::vector<TimedOrder> plan_igp_news(const Scenario& scenario,
                                                    const FailureSchedule& schedule);

}  // namespace fedsim
