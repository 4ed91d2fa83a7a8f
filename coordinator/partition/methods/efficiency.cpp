#include "coordinator/partition/methods/efficiency.hpp"

#include <algorithm>
#include <numeric>

namespace fedsim {

Time lookahead_of(const Scenario& scenario, const Parts& parts) {
  Time lookahead = kNever;
  for (const LinkSpec& link : scenario.links) {
    if (parts[index(link.a)] != parts[index(link.b)]) {
      lookahead = std::min(lookahead, link.properties.delay);
    }
  }
  return lookahead;
}

double sync_efficiency(Time lookahead, Time sync_cost) {
  if (lookahead == kNever) {
    return 1;
  }
  return lookahead > sync_cost ? to_seconds(lookahead - sync_cost) / to_seconds(lookahead) : 0;
}

double balance_efficiency(std::span<const ByPeriod> loads, std::span<const double> shares) {
  return std::accumulate(loads.begin(), loads.end(), ByPeriod{}).total() /
         slowest_load(loads, shares).total();
}

}  // namespace fedsim
