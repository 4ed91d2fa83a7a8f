#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

struct ReplayRequest {
  /// Updates, a table dump, or one after the other; plain or compressed.
  std::filesystem::path file;
  NodeId router{};
  Time start{};      // When the file's first record is played.
  double speed = 1;  // Above zero. At 2, the records come twice as fast as they were recorded.
  /// Each is an IPv4 or IPv6 address or an AS number, as the file names its peers. Empty is all.
  std::vector<std::string> peers;
};

struct MrtReplay {
  /// One for each peer with IPv4 routes. Append them to the router's `neighbors`, in every
  /// configuration that it will have: the orders count on those places.
  std::vector<NeighborConfig> neighbors;
  /// ReplayUpdates, in order of time.
  std::vector<TimedOrder> orders;
  /// One sentence that counts what was skipped, without the file's name; empty if nothing was.
  std::string skipped;
};

/// Reads an MRT file (RFC 6396) for replay into the router that has `config`. Throws InputError if
/// the file is damaged, has no IPv4 routes, or lacks a chosen peer.
[[nodiscard]] MrtReplay read_mrt_replay(const ReplayRequest& request, const RouterConfig& config);

}  // namespace fedsim
