#pragma once

#include <memory>
#include <span>

#include "coordinator/runtime/plan/run_request.hpp"
#include "coordinator/wording/messages.hpp"
#include "domain_sim/addons/live/base/live_setup.hpp"

namespace fedsim {

/// For a scenario with programs: settles `--mode auto`, and throws InputError if the request or one
/// of the programs cannot run live.
void fit_to_programs(const Scenario& scenario, RunRequest& request, const Messages& messages);

/// For `fedsim check`: says what would run, and refuses what could not be intercepted.
void describe_programs(const Scenario& scenario, const Messages& messages);

/// Null without programs. Without `domain_of_node`, the network is one domain.
[[nodiscard]] std::shared_ptr<const LiveSetup> make_live_setup(
    const Scenario& scenario, std::span<const DomainId> domain_of_node = {});

}  // namespace fedsim
