#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "domain_sim/slice/slice.hpp"

namespace fedsim {

struct LegFork {
  Time until = kNever;
  std::size_t later_leg = 0;  // The next that comes the same way, unless `until` is never.
};

/// By the hop that follows them.
using LegForks = std::map<std::uint32_t, LegFork>;

/// For each of the legs in one direction, the nodes at which another leg parts from it. There is
/// also one behind each congested arc, or packets that wait there would run ahead through proxies,
/// past changes that are not known yet.
[[nodiscard]] std::vector<LegForks> find_forks(const Slice& slice, const SliceFlow& flow,
                                               std::span<const Leg> legs);

}  // namespace fedsim
