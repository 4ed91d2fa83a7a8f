#include "domain_sim/engine/engine.hpp"

namespace fedsim {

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
