// Lays out a slice whose routes change. The paths of its flows are compiled later.

#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

void lay_out_routed(Layout& layout, Paths& paths) {
  const Slice& slice = layout.slice;
  const RoutedPart& part = *slice.routed;
  std::vector<Step>& steps = paths.steps;
  steps.reserve(2 * (slice.arcs.size() + slice.flows.size()));
  for (std::uint32_t at = 0; at < slice.arcs.size(); ++at) {
    if (slice.arcs[at].is_simulated) {
      steps.emplace_back(StepKind::kLink, layout.links.size());
      layout.links.push_back({at});
    } else {
      steps.emplace_back(StepKind::kDiscard, 0);
      paths.gates.add_entry(slice.arcs[at].owner, static_cast<std::uint32_t>(steps.size()));
    }
    if (const ArcHead head = part.heads[at]; head.domain == slice.domain) {
      steps.emplace_back(StepKind::kRouter, part.place_of(head.node));
    } else {
      steps.emplace_back(StepKind::kMailbox, paths.gates.add_exit(head.domain, kNoIndex));
    }
  }
  paths.chain_depths.resize(layout.links.size());

  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const FlowEnds& ends = part.flow_ends[flow];
    const auto first = static_cast<std::uint32_t>(steps.size());
    steps.insert(steps.end(), kDirections.size(), Step(StepKind::kDiscard, flow));
    layout.flows.push_back(
        {.step_bounds = {first, first + 1, first + 2},
         .sends = {part.holds(ends.from),
                   part.holds(ends.to) && slice.flows[flow].traffic.uses_tcp()}});
  }
}

}  // namespace fedsim
