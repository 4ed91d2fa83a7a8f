#pragma once

#include <span>
#include <vector>

#include "domain_sim/kernel/network.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

/// The domain's own arcs for which a mean wait is too poor a description, after an interval with
/// these tallies. Arcs that no other domain cares for are left out.
[[nodiscard]] std::vector<Congestion> find_congestion(const Network& network,
                                                      std::span<const Tally> tallies,
                                                      double precision);

}  // namespace fedsim
