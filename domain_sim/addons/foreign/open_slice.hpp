#pragma once

#include <cstdint>
#include <vector>

#include "domain_sim/addons/foreign/foreign_setup.hpp"
#include "domain_sim/kernel/network.hpp"
#include "proxy/protocol/messages.hpp"

namespace fedsim {

/// The steps behind a stage of the open protocol: one link, or all proxies between two links.
struct StageSteps {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

struct RouteSteps {
  std::uint32_t flow = 0;
  Direction direction = Direction::kForward;
  std::vector<StageSteps> stages;
};

/// A network's paths as the protocol's routes. Proxies split and merge as congestion comes and
/// goes, but routes and stages stay the same.
[[nodiscard]] std::vector<RouteSteps> find_routes(const Network& network);

[[nodiscard]] protocol::Slice make_open_slice(const Network& network, const ForeignSetup& setup);

}  // namespace fedsim
