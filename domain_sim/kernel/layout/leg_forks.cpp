#include "domain_sim/kernel/layout/leg_forks.hpp"

#include <algorithm>

#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

std::uint32_t shared_hops(const Slice& slice, const SliceFlow& flow, const Leg& a, const Leg& b) {
  std::uint32_t hops = 0;
  while (a.first_hop + hops < a.end_hop && b.first_hop + hops < b.end_hop &&
         slice.arc_index(flow, a.first_hop + hops) == slice.arc_index(flow, b.first_hop + hops)) {
    ++hops;
  }
  return hops;
}

Time idle_time_to(const Slice& slice, const SliceFlow& flow, const Leg& leg, std::uint32_t end) {
  const double bytes = usual_packet_bytes(flow.traffic, leg.direction);
  Time time{};
  for (std::uint32_t hop = leg.first_hop; hop < end; ++hop) {
    time = std::min(time + idle_crossing(slice.arc(flow, hop).link, bytes), kMaxTime);
  }
  return time;
}

}  // namespace

std::vector<LegForks> find_forks(const Slice& slice, const SliceFlow& flow,
                                 std::span<const Leg> legs) {
  std::vector<LegForks> forks(legs.size());
  std::vector<std::uint32_t> shared(legs.size());
  for (std::size_t at = 0; at < legs.size(); ++at) {
    const Leg& leg = legs[at];
    const auto add_fork = [&](std::uint32_t hops) {
      if (hops == 0 || (leg.first_hop + hops == leg.end_hop && leg.end == PathEnd::kDelivered)) {
        return;
      }
      const auto [fork, is_new] = forks[at].try_emplace(leg.first_hop + hops);
      for (std::size_t later = at + 1; is_new && later < legs.size(); ++later) {
        if (shared[later] >= hops) {
          fork->second = {legs[later].from + idle_time_to(slice, flow, leg, fork->first), later};
          break;
        }
      }
    };
    for (std::size_t other = 0; other < legs.size(); ++other) {
      shared[other] = shared_hops(slice, flow, leg, legs[other]);
    }
    std::ranges::for_each(shared, add_fork);
    for (std::uint32_t hop = leg.first_hop; hop < leg.end_hop; ++hop) {
      if (slice.arc(flow, hop).is_congested) {
        add_fork(hop + 1 - leg.first_hop);
      }
    }
  }
  return forks;
}

}  // namespace fedsim
