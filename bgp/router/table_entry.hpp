#pragma once

#include <cstdint>

#include "bgp/messages/shared_attributes.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// One path in a router's BGP table, after inbound policy.
struct TableEntry {
  static constexpr std::uint32_t kOwn = ~0U;

  Prefix prefix;
  SharedAttributes attributes;
  std::uint32_t neighbor = kOwn;
  Address neighbor_id{};  // From its OPEN.
  std::uint32_t weight = 0;
  Time since{};
  bool is_best = false;
  bool is_valid = true;  // Its next hop can be reached.
  bool is_internal = false;
  bool is_suppressed = false;  // By an aggregate.
  bool is_damped = false;

  void serialize(auto& archive) {
    archive(prefix, attributes, neighbor, neighbor_id, weight, since, is_best, is_valid,
            is_internal, is_suppressed, is_damped);
  }
};

}  // namespace fedsim
