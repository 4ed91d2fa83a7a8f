#pragma once

#include <cstdint>
#include <vector>

#include "scenarios/routing/plan/failure_schedule.hpp"

namespace fedsim {

/// What a configured router tells its area: OSPF's router LSA and external LSAs in one.
struct Advertisement {
  struct Link {
    ArcId arc{};
    std::uint32_t cost = 0;

    friend auto operator<=>(const Link&, const Link&) = default;
  };
  struct Network {
    Prefix prefix;
    bool is_external = false;  // Of type 2: the way to the router adds nothing to its cost.
    std::uint32_t cost = 0;

    friend auto operator<=>(const Network&, const Network&) = default;
  };

  std::vector<Link> links;  // Both are in order.
  std::vector<Network> networks;

  friend bool operator==(const Advertisement&, const Advertisement&) = default;
};

[[nodiscard]] bool wants_adjacency(const Interface& interface);
[[nodiscard]] Advertisement advertise(const LocalState& state);

}  // namespace fedsim
