#pragma once

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "bgp/record/routing_findings.hpp"
#include "domain_sim/kernel/counts/captures.hpp"
#include "domain_sim/kernel/counts/counters.hpp"
#include "scenarios/model/routing/forwarding_change.hpp"

namespace fedsim {

struct FlowLosses {
  /// Packets on compiled paths, which are in no other count: the flow may be unknown here.
  std::uint64_t in_transit = 0;
  LossCauses causes;

  void serialize(auto& archive) { archive(in_transit, causes); }
};

/// What an engine counted in a span of time, by its own numbers for flows and links.
struct Tally {
  Time start{};
  Time end{};
  std::vector<FlowCounters> flows;
  std::vector<ArcCounters> links;
  std::vector<TransferRecord> transfers;
  std::map<FlowId, FlowLosses> losses;
  RoutingFindings routing;
  std::vector<ForwardingChange> forwarding;
  Captures captures;

  void serialize(auto& archive) {
    archive(start, end, transfers, losses, routing, forwarding, captures);
    archive.flat(flows);
    archive.flat(links);
  }
};

/// A domain's share of the results of a span of time, by global ids. Idle rows are left out.
struct Findings {
  Time start{};
  Time end{};
  std::vector<std::pair<FlowId, FlowCounters>> flows;
  std::vector<std::pair<ArcId, ArcCounters>> arcs;
  std::vector<TransferRecord> transfers;
  std::vector<std::pair<FlowId, LossCauses>> loss_causes;
  RoutingFindings routing;
  /// In order of time, if the slice is to report them.
  std::vector<ForwardingChange> forwarding;
  Captures captures;

  void serialize(auto& archive) {
    archive(start, end, flows, arcs, transfers, loss_causes, routing, forwarding, captures);
  }
};

/// The end of the period that begins at or holds `now`, but no later than `limit`. A period of zero
/// never ends.
[[nodiscard]] constexpr Time next_sample_time(Time now, Time period, Time limit) {
  return period > Time{} ? std::min((now / period + 1) * period, limit) : limit;
}

/// Adds the tally of the next span, from the same layout.
void append(Tally& sum, Tally later);

}  // namespace fedsim
