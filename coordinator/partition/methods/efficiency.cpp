#include "coordinator/partition/methods/efficiency.hpp"

#include <algorithm>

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
  ByPeriod slowest;
  double total = 0;
  for (std::size_t part = 0; part < loads.size(); ++part) {
    slowest.raise_to(loads[part] * (1 / shares[part]));
    total += loads[part].total();
  }
  return total / slowest.total();
}

}  // namespace fedsim
