// Lays out a slice whose packets follow tables.

#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

void lay_out_routed(Layout& layout, std::vector<Step>& steps) {
  const Slice& slice = layout.slice;
  const RoutedPart& part = *slice.routed;
  steps.reserve(2 * (slice.arcs.size() + slice.flows.size()));
  for (std::uint32_t at = 0; at < slice.arcs.size(); ++at) {
    if (slice.arcs[at].is_simulated) {
      steps.emplace_back(StepKind::kLink, layout.links.size());
      layout.links.push_back({at});
    } else {
      steps.emplace_back(StepKind::kDiscard, 0);
      layout.neighbours[layout.place_of_neighbour(slice.arcs[at].owner)].entry_steps.push_back(
          static_cast<std::uint32_t>(steps.size()));
    }
    if (const ArcHead head = part.heads[at]; head.domain == slice.domain) {
      steps.emplace_back(StepKind::kSink, part.place_of(head.node));
    } else {
      const std::uint32_t next = layout.place_of_neighbour(head.domain);
      steps.emplace_back(StepKind::kMailbox, layout.exits.size());
      layout.exits.push_back({kNoIndex, next, layout.neighbours[next].exits++});
    }
  }

  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const FlowEnds& ends = part.flow_ends[flow];
    const auto first = static_cast<std::uint32_t>(steps.size());
    steps.insert(steps.end(), kDirections.size(), Step(StepKind::kEntry, flow));
    layout.flows.push_back(
        {.step_bounds = {first, first + 1, first + 2},
         .sends = {part.holds(ends.from),
                   part.holds(ends.to) && slice.flows[flow].traffic.uses_tcp()}});
    layout.sender_nodes.push_back({part.place_of(ends.from), part.place_of(ends.to)});
  }
}

}  // namespace fedsim
