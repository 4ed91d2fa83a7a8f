#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// Parts of a slice whose events cannot affect each other within the lookahead. Each can therefore
/// run a whole window alone, and keeps its links and flows in the cache meanwhile.
struct Regions {
  using Id = std::uint16_t;

  /// About as many steps, with their links and flows, fit the caches of one core.
  static constexpr std::size_t kCachedSteps = 1U << 12;

  std::size_t count = 0;
  Time lookahead = kNever;
  std::vector<Id> of_link;
  /// A sink belongs to the end that receives there.
  std::vector<Id> of_step;

  [[nodiscard]] Id of(const Event& event, const Layout& layout) const;
};

/// Finds the longest lookahead that leaves no region with most of the steps. There is none if the
/// slice fits the cache as it is, or if packets can change their paths.
[[nodiscard]] std::optional<Regions> find_regions(const Network& network);

}  // namespace fedsim
