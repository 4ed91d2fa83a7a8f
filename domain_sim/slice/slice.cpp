#include "domain_sim/slice/slice.hpp"

namespace fedsim {

Leg Slice::leg_at(const SliceFlow& flow, Direction direction, Time sent_at) const {
  const std::span<const Leg> own = legs_towards(legs_of(flow), direction);
  if (own.empty()) {
    return {.first_hop = flow.begin_hop(direction),
            .end_hop = flow.end_hop(direction),
            .direction = direction};
  }
  return *find_leg(own, sent_at);
}

Time Slice::next_failure(const SliceArc& arc, Time now) const {
  const std::vector<Outage>& spans = outages.at(static_cast<std::uint32_t>(link_of(arc.id)));
  const auto next = std::ranges::upper_bound(spans, now, {}, &Outage::end);
  return next == spans.end() ? Time::max() : next->start;
}

}  // namespace fedsim
