#pragma once

#include <compare>
#include <cstdint>

#include "bgp/messages/shared_attributes.hpp"
#include "common/units/time.hpp"
#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

/// One way to a prefix, after inbound policy.
struct BgpPath {
  // Where the router's own paths are from. The last three are in the order of RouteSource.
  static constexpr std::uint32_t kNetwork = ~0U - 5;
  static constexpr std::uint32_t kAggregate = kNetwork + 1;
  static constexpr std::uint32_t kConnected = kNetwork + 2;
  static constexpr std::uint32_t kStatic = kNetwork + 3;
  static constexpr std::uint32_t kIgp = kNetwork + 4;
  static constexpr std::uint32_t kNowhere = ~0U;

  /// Without the next hop, so that all who hear a route from one router share them.
  SharedAttributes attributes;
  Time since{};
  std::uint32_t from = kNowhere;  // A neighbour, or one of the above.
  std::uint32_t weight = 0;
  Address next_hop{};
  bool is_valid = true;
  bool is_damped = false;
  bool is_tracked = false;     // It counts among the users of its next hop; see NextHops.
  bool pins_next_hop = false;  // An inbound map has said `set ip next-hop unchanged`.

  [[nodiscard]] bool is_own() const { return from >= kNetwork; }
  [[nodiscard]] bool is_usable() const { return is_valid && !is_damped; }
  [[nodiscard]] RouteSource source() const {
    return from >= kConnected ? static_cast<RouteSource>(from - kConnected) : RouteSource::kBgp;
  }
  [[nodiscard]] bool says_the_same_as(const BgpPath& other) const {
    return attributes == other.attributes && from == other.from && weight == other.weight &&
           next_hop == other.next_hop && pins_next_hop == other.pins_next_hop;
  }

  void serialize(auto& archive) {
    archive(attributes, since, from, weight, next_hop, is_valid, is_damped, is_tracked,
            pins_next_hop);
  }
};

static_assert(sizeof(BgpPath) == 32);

/// A key that keeps each neighbour's prefixes together.
struct NeighborPrefix {
  std::uint32_t neighbor = 0;
  Prefix prefix;

  friend auto operator<=>(const NeighborPrefix&, const NeighborPrefix&) = default;
  void serialize(auto& archive) { archive(neighbor, prefix); }
};

/// For a map whose key is NeighborPrefix.
void erase_neighbor(auto& map, std::uint32_t neighbor) {
  map.erase(map.lower_bound({neighbor, {}}), map.lower_bound({neighbor + 1, {}}));
}

}  // namespace fedsim
