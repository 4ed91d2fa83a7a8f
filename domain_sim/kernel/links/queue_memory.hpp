#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "domain_sim/kernel/links/codel.hpp"
#include "domain_sim/kernel/links/red.hpp"

namespace fedsim {

/// What RED and CoDel remember.
struct QueueControl {
  Red red;
  Codel codel;

  void serialize(auto& archive) { archive(red, codel); }
};

/// What outlives a link's move to another domain. Held packets move with their flows.
struct QueueMemory {
  Time busy_until{};
  std::vector<Time> turns;
  std::optional<QueueControl> control;
  Time fails_at = kNever;
  std::uint32_t captured_packets = 0;

  void serialize(auto& archive) { archive(busy_until, turns, control, fails_at, captured_packets); }
};

}  // namespace fedsim
