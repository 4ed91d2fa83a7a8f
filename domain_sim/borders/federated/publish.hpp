#pragma once

#include <map>

#include "domain_sim/kernel/network.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// What the domain's own arcs and control loops did in the interval just simulated, for each domain
/// that needs some of it.
[[nodiscard]] std::map<DomainId, Summary> publish_summaries(const Network& network);

}  // namespace fedsim
