#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "bgp/rib/bgp_path.hpp"
#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// Whether the aggregate stands for the path. As in FRR, it need not be the best one.
[[nodiscard]] inline bool is_part_of(const Aggregate& aggregate, Prefix prefix,
                                     const BgpPath& path) {
  return path.is_usable() && path.from != BgpPath::kAggregate && prefix != aggregate.prefix &&
         aggregate.prefix.contains(prefix);
}

/// Counts what the paths under an aggregate have, so that a change need not visit them all.
class AggregateTally {
 public:
  /// The step is 1 for a path that comes, and -1 for one that goes.
  void count(const Aggregate& aggregate, const PathAttributes& attributes, int step);
  /// The origin, and with `as-set` the AS path and communities. Nothing if there are no paths.
  [[nodiscard]] std::optional<PathAttributes> sum() const;

 private:
  using FlatAsPath = std::vector<std::pair<AsSegment::Kind, AsNumber>>;

  [[nodiscard]] AsPath joint_as_path(std::int64_t paths) const;

  std::array<std::int64_t, 3> origins_{};
  std::map<FlatAsPath, std::int64_t> as_paths_;
  std::map<AsNumber, std::int64_t> as_numbers_;
  std::map<Community, std::int64_t> communities_;
  std::map<LargeCommunity, std::int64_t> large_communities_;
};

}  // namespace fedsim
