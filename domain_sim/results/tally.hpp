#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "domain_sim/results/counters.hpp"

namespace fedsim {

/// What an engine counted in a span of time, by its own numbers for flows and links.
struct Tally {
  Time start{};
  Time end{};
  std::vector<FlowCounters> flows;
  std::vector<ArcCounters> links;
  std::vector<TransferRecord> transfers;
};

/// A domain's share of the results of a span of time, by global ids. Idle rows are left out.
struct Findings {
  Time start{};
  Time end{};
  std::vector<std::pair<FlowId, FlowCounters>> flows;
  std::vector<std::pair<ArcId, ArcCounters>> arcs;
  std::vector<TransferRecord> transfers;

  void serialize(auto& archive) { archive(start, end, flows, arcs, transfers); }
};

/// The end of the period that begins at or holds `now`, but no later than `limit`. A period of zero
/// never ends.
[[nodiscard]] constexpr Time next_sample_time(Time now, Time period, Time limit) {
  return period > Time{} ? std::min((now / period + 1) * period, limit) : limit;
}

struct Layout;

/// Adds the tally of the next span, from the same layout.
void append(Tally& sum, Tally later);

/// Keeps what the domain is the authority for: its own arcs, and the flows whose home it is.
[[nodiscard]] Findings findings_of(Tally tally, const Layout& layout);

}  // namespace fedsim
