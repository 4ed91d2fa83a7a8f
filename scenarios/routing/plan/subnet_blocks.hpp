#pragma once

#include <span>
#include <utility>
#include <vector>

#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {

/// Tells where one link-state route may stand for equal ones to its two halves, so that no packet
/// and no BGP route can tell. Each router has a route to each host's link, and these would be most
/// of a network's state.
///
/// That is so until another kind of route can lead to a half or to the whole. Later orders must not
/// change what comes before them, since forked trials share that.
class SubnetBlocks {
 public:
  struct Block {
    Prefix whole;
    Prefix lower;
    Prefix upper;
    Time until{};
  };

  explicit SubnetBlocks(const RoutingSpec& routing);

  /// The blocks that can be made of an area's prefixes and of each other, the smallest first.
  [[nodiscard]] std::vector<Block> blocks_of(std::span<const Prefix> prefixes) const;

 private:
  /// Prefixes, each with a time from which it counts. In order.
  using Claims = std::vector<std::pair<Prefix, Time>>;

  void add(const RouterConfig& config, Time at);
  [[nodiscard]] static Time first_claim(const Claims& claims, Prefix prefix);

  Time first_redistribution_ = kNever;  // Then BGP might pass on the blocks.
  Claims routed_otherwise_;             // Statically or by BGP, anywhere.
  /// A connected half wins either way, but a connected whole would win only against a block.
  Claims connected_;
};

}  // namespace fedsim
