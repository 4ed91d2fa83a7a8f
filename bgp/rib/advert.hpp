#pragma once

#include <cstdint>

#include "bgp/messages/shared_attributes.hpp"
#include "scenarios/model/routing/neighbor_config.hpp"

namespace fedsim {

/// What one neighbour is told of a prefix.
struct Advert {
  SharedAttributes attributes;  // Without the next hop. Null if it is told nothing.
  Address next_hop{};

  friend bool operator==(const Advert&, const Advert&) = default;
  void serialize(auto& archive) { archive(attributes, next_hop); }
};

/// What a group of neighbours is told of a prefix.
struct GroupAdvert {
  SharedAttributes attributes;  // As in Advert.
  /// For the neighbours whose address has its first `shared_bits` bits. The others, and all if it
  /// is none, get the router's own end of their session.
  Address next_hop{};
  std::uint8_t shared_bits = 0;
  bool spares_owner = false;  // A neighbour is not sent its own address.

  [[nodiscard]] Advert to(const NeighborConfig& neighbor) const {
    if (!attributes) {
      return {};
    }
    const bool is_passed_on = next_hop != Address{} &&
                              Prefix::around(next_hop, shared_bits).contains(neighbor.address) &&
                              !(spares_owner && neighbor.address == next_hop);
    return {attributes, is_passed_on ? next_hop : neighbor.local_address};
  }

  friend bool operator==(const GroupAdvert&, const GroupAdvert&) = default;
  void serialize(auto& archive) { archive(attributes, next_hop, shared_bits, spares_owner); }
};

}  // namespace fedsim
