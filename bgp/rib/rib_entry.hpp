#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "bgp/rib/advert.hpp"
#include "bgp/rib/bgp_path.hpp"
#include "common/net/prefix_map.hpp"

namespace fedsim {

/// All that a router's BGP holds of one prefix.
struct RibEntry {
  std::vector<BgpPath> paths;  // In order of `from`.
  /// Adj-RIB-Out, by group of neighbours. It may end early, and the groups past it get nothing.
  std::vector<GroupAdvert> adverts;
  std::uint32_t best_from = BgpPath::kNowhere;
  bool has_mixed_meds = false;  // Then the usable paths may have no consistent order.
  bool is_noted = false;        // As changed in this call.

  [[nodiscard]] std::vector<BgpPath>::iterator place_for(std::uint32_t from) {
    return std::ranges::lower_bound(paths, from, {}, &BgpPath::from);
  }
  [[nodiscard]] const BgpPath* find(std::uint32_t from) const {
    const auto path = std::ranges::lower_bound(paths, from, {}, &BgpPath::from);
    return path != paths.end() && path->from == from ? &*path : nullptr;
  }
  [[nodiscard]] const BgpPath* best() const { return find(best_from); }
  [[nodiscard]] Advert advert_for(std::uint32_t group, const NeighborConfig& neighbor) const {
    return group < adverts.size() ? adverts[group].to(neighbor) : Advert{};
  }

  void serialize(auto& archive) { archive(paths, adverts, best_from, has_mixed_meds); }
};

using BgpRib = PrefixMap<RibEntry>;

[[nodiscard]] inline const BgpPath* find_path(const BgpRib& rib, Prefix prefix,
                                              std::uint32_t from) {
  const RibEntry* const entry = rib.find(prefix);
  return entry != nullptr ? entry->find(from) : nullptr;
}

}  // namespace fedsim
