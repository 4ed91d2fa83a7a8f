#pragma once

#include <filesystem>

#include "coordinator/results/routing/routing_results.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// Says in one line what BGP did, and warns of disputes and of sessions with a wrong AS.
void summarise_routing(const Scenario& scenario, const RoutingOutcome& outcome,
                       const std::filesystem::path& subfolder, const Messages& messages);

}  // namespace fedsim
