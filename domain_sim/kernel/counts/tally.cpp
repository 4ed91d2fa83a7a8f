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

Findings findings_of(Tally tally, const Layout& layout) {
  Findings findings{.start = tally.start,
                    .end = tally.end,
                    .transfers = std::move(tally.transfers),
                    .routing = std::move(tally.routing),
                    .forwarding = std::move(tally.forwarding),
                    .captures = std::move(tally.captures)};
  findings.flows.reserve(tally.flows.size());
  for (std::size_t flow = 0; flow < tally.flows.size(); ++flow) {
    const SliceFlow& spec = layout.slice.flows[flow];
    if (spec.role == FlowRole::kHome && tally.flows[flow] != FlowCounters{}) {
      findings.flows.emplace_back(spec.id, tally.flows[flow]);
    }
  }
  for (const auto& [flow, losses] : tally.losses) {
    findings.flows.emplace_back(flow, FlowCounters{.lost_packets = losses.in_transit});
    findings.loss_causes.emplace_back(flow, losses.causes);
  }
  for (std::uint32_t link = 0; link < tally.links.size(); ++link) {
    const SliceArc& arc = layout.arc_of_link(link);
    if (layout.owns(arc) && tally.links[link] != ArcCounters{}) {
      findings.arcs.emplace_back(arc.id, tally.links[link]);
    }
  }
  return findings;
}

}  // namespace fedsim
