#include "proxy/switch/forwarding_history.hpp"

#include <algorithm>

namespace fedsim {

void ForwardingHistory::add(const ForwardingChange& change) {
  tables_.at(index(change.node))[change.prefix].emplace_back(change.at, change.arc);
}

std::pair<TracedPath, Time> ForwardingHistory::trace(const Scenario& scenario, const Probe& probe,
                                                     Time sent_at) const {
  TracedPath path{sent_at};
  Time valid_until = kNever;
  Time under_way{};
  for (NodeId node = probe.source; node != probe.destination;) {
    if (path.arcs.size() == kTimeToLive) {
      path.end = PathEnd::kExpired;
      break;
    }
    ArcId arc = kNoArc;
    const auto has_entry = [&](const Timeline& timeline) {
      const auto next =
          std::ranges::upper_bound(timeline, sent_at + under_way, {}, &Timeline::value_type::first);
      if (next != timeline.end()) {
        valid_until = std::min(valid_until, next->first - under_way);
      }
      arc = next == timeline.begin() ? kNoArc : (next - 1)->second;
      return arc != kNoArc;
    };
    if (tables_[index(node)].match(probe.address, has_entry) == nullptr || arc == kEndsHere) {
      path.end = PathEnd::kNoRoute;
      break;
    }
    under_way =
        std::min(under_way + idle_crossing(scenario.properties(arc), probe.bytes), kMaxTime);
    path.arcs.push_back(arc);
    node = scenario.head(arc);
  }
  return {std::move(path), valid_until};
}

}  // namespace fedsim
