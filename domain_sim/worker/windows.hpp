#pragma once

#include <span>

#include "domain_sim/borders/conservative/scheduler.hpp"
#include "domain_sim/worker/domain.hpp"
#include "domain_sim/worker/domain_threads.hpp"

namespace fedsim {

/// Runs a worker's parts, given in order, through an advance. Unless it pauses, they accept the
/// results.
AdvanceOutcome run_windows(const Advance& plan, std::span<Domain* const> domains,
                           DomainThreads& threads, SchedulerServices services);

}  // namespace fedsim
