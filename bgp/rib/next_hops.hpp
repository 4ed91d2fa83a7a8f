#pragma once

#include <boost/container/flat_map.hpp>
#include <cstdint>

#include "scenarios/model/routing/forwarding_change.hpp"

namespace fedsim {

/// How the routing table reaches an address.
struct HopResolution {
  ArcId arc = kNoArc;  // kEndsHere for a black hole, which counts as reachable.
  std::uint32_t cost = 0;
  bool is_connected = false;

  [[nodiscard]] bool is_reachable(bool must_be_connected = false) const {
    return arc != kNoArc && (is_connected || !must_be_connected);
  }

  friend bool operator==(const HopResolution&, const HopResolution&) = default;
  void serialize(auto& archive) { archive(arc, cost, is_connected); }
};

struct TrackedHop {
  HopResolution resolution;
  std::uint32_t users = 0;

  void serialize(auto& archive) { archive(resolution, users); }
};

/// The addresses that paths, static routes and sessions depend on. A neighbour's own address on a
/// link that is up needs no entry, so most sessions of a large network have none.
using NextHops = boost::container::flat_map<Address, TrackedHop>;

[[nodiscard]] inline HopResolution resolution_of(const NextHops& hops, Address address) {
  const auto hop = hops.find(address);
  return hop == hops.end() ? HopResolution{} : hop->second.resolution;
}

}  // namespace fedsim
