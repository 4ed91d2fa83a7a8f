#pragma once

#include <vector>

#include "domain_sim/slice/slice_builder.hpp"

namespace fedsim::testing {

/// A whole network as one domain of the conservative mode, as a worker would be sent it.
inline Slice whole_slice_with_mailboxes(const Scenario& scenario) {
  const Routes routes = compute_routes(scenario);
  const std::vector<DomainId> whole(scenario.nodes.size());
  SliceBuilder builder(scenario, routes, whole);
  builder.begin({}, Border::kMailbox, scenario.flows.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    builder.add_flow(id_at<FlowId>(flow), FlowRole::kHome, {});
  }
  return builder.finish();
}

}  // namespace fedsim::testing
