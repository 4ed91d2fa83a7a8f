#include "scenarios/routing/plan/subnet_blocks.hpp"

#include <algorithm>
#include <array>

namespace fedsim {

SubnetBlocks::SubnetBlocks(const RoutingSpec& routing) {
  for (const auto& config : routing.routers) {
    add(*config, Time{});
  }
  for (const auto& [at, router, order] : routing.orders) {
    if (const auto* change = std::get_if<Reconfigure>(&order)) {
      add(*change->config, at);
    } else if (const auto* announcement = std::get_if<Originate>(&order)) {
      routed_otherwise_.emplace_back(announcement->prefix, at);
    } else if (const auto* replay = std::get_if<ReplayUpdate>(&order)) {
      for (const Prefix prefix : replay->announced) {
        routed_otherwise_.emplace_back(prefix, at);
      }
    }
  }
  std::sort(routed_otherwise_.begin(), routed_otherwise_.end());
  std::sort(connected_.begin(), connected_.end());
}

void SubnetBlocks::add(const RouterConfig& config, Time at) {
  if (!config.into_bgp.empty()) {
    first_redistribution_ = std::min(first_redistribution_, at);
  }
  const auto add_prefixes = [&](const auto& lines) {
    for (const auto& line : lines) {
      if (line.prefix.length > 0) {
        routed_otherwise_.emplace_back(line.prefix, at);
      }
    }
  };
  add_prefixes(config.static_routes);
  add_prefixes(config.networks);
  add_prefixes(config.aggregates);
  for (const Interface& interface : config.interfaces) {
    // No block is as small as the usual link.
    if (interface.length < Prefix::kHostLength - 1) {
      connected_.emplace_back(interface.subnet(), at);
    }
  }
}

Time SubnetBlocks::first_claim(const Claims& claims, Prefix prefix) {
  const auto claim = std::ranges::lower_bound(claims, prefix, {}, &Claims::value_type::first);
  return claim != claims.end() && claim->first == prefix ? claim->second : kNever;
}

std::vector<SubnetBlocks::Block> SubnetBlocks::blocks_of(std::span<const Prefix> prefixes) const {
  std::array<std::vector<Prefix>, Prefix::kHostLength + 1> by_length;
  for (const Prefix prefix : prefixes) {
    by_length.at(prefix.length).push_back(prefix);
  }
  std::vector<Block> blocks;
  // Host routes stay, since next hops are found at once among them. No block is a default route,
  // since next hops do not resolve over that.
  for (unsigned length = Prefix::kHostLength - 1; length > 1; --length) {
    std::vector<Prefix>& halves = by_length.at(length);
    std::sort(halves.begin(), halves.end());
    halves.erase(std::unique(halves.begin(), halves.end()), halves.end());
    for (std::size_t place = 1; place < halves.size(); ++place) {
      const Prefix lower = halves[place - 1];
      const Prefix upper = halves[place];
      const Prefix whole = Prefix::around(upper.network, length - 1);
      if (!whole.contains(lower)) {
        continue;
      }
      const Time until =
          std::min({first_redistribution_, first_claim(connected_, whole),
                    first_claim(routed_otherwise_, whole), first_claim(routed_otherwise_, lower),
                    first_claim(routed_otherwise_, upper)});
      if (until > Time{}) {
        blocks.push_back({whole, lower, upper, until});
        by_length.at(length - 1).push_back(whole);
      }
    }
  }
  return blocks;
}

}  // namespace fedsim
