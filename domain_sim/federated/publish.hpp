#pragma once

#include <map>
#include <vector>

#include "domain_sim/engine/network.hpp"
#include "domain_sim/worker/messages.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// What the domain's own arcs and control loops did in the interval just simulated, for each domain
/// that needs some of it.
[[nodiscard]] std::map<DomainId, Summary> publish_summaries(const Network& network);

/// The domain's own arcs that dropped or marked packets, or delayed them by more than the precision
/// can overlook. Arcs that no other domain cares for are left out.
[[nodiscard]] std::vector<Congestion> find_congestion(const Network& network,
                                                      std::span<const Tally> tallies,
                                                      double precision);

}  // namespace fedsim
