#pragma once

#include <cstdint>
#include <span>

#include "domain_sim/addons/live/live_session.hpp"
#include "domain_sim/borders/conservative/peer_exchange.hpp"
#include "domain_sim/worker/domain.hpp"
#include "domain_sim/worker/domain_threads.hpp"

namespace fedsim {

struct WindowServices {
  DomainThreads& threads;
  PeerExchange& peers;
  Pulse& pulse;
  Time& reached;                // Kept up to date for the pulse.
  LiveSession* live = nullptr;  // If the domains have programs.
};

struct WindowTotals {
  std::uint64_t windows = 0;
  double critical_path_s = 0;
};

/// Runs a worker's domains, given in order, up to `plan.until`. A window starts at the earliest
/// event of any domain and lasts one lookahead, so no packet can arrive inside it from elsewhere.
WindowTotals run_windows(const Advance& plan, std::span<Domain* const> domains,
                         const WindowServices& services);

}  // namespace fedsim
