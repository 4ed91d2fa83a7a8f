#include "domain_sim/kernel/counts/tally.hpp"

namespace fedsim {

void append(Tally& sum, Tally later) {
  if (sum.start == sum.end) {
    sum = std::move(later);
    return;
  }
  sum.end = later.end;
  for (std::size_t flow = 0; flow < sum.flows.size(); ++flow) {
    sum.flows[flow] += later.flows[flow];
  }
  for (std::size_t link = 0; link < sum.links.size(); ++link) {
    sum.links[link] += later.links[link];
  }
  sum.transfers.insert(sum.transfers.end(), later.transfers.begin(), later.transfers.end());
  for (const auto& [flow, losses] : later.losses) {
    sum.losses[flow].in_transit += losses.in_transit;
    sum.losses[flow].causes += losses.causes;
  }
  sum.captures += later.captures;
  sum.routing.add(std::move(later.routing));
  sum.forwarding.insert(sum.forwarding.end(), later.forwarding.begin(), later.forwarding.end());
}

}  // namespace fedsim
