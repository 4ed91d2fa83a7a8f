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

Time next_outage_start(std::span<const Outage> outages, Time now) {
  const auto next = std::ranges::upper_bound(outages, now, {}, &Outage::end);
  return next == outages.end() ? Time::max() : next->start;
}

}  // namespace fedsim
