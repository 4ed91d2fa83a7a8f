#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "scenarios/routing/hierarchy_search.hpp"
#include "scenarios/routing/path_search.hpp"

namespace fedsim {

/// Finds the shortest paths of many pairs in the quicker of two ways; both give the same.
///
/// Where a few hops reach everything, searches from both ends meet early. On a map, each covers a
/// good part of the network, which is quadratic, and it pays to contract the network first.
class PairSearch {
 public:
  PairSearch(const CoreGraph& core, std::size_t pair_count)
      : core_(core), pairs_left_(pair_count), plain_(core) {}

  /// As in PathSearch.
  void set_anchor(std::uint32_t anchor, std::size_t partner_count);
  [[nodiscard]] std::vector<CoreHop> hops_to(std::uint32_t partner);

  /// The edges that searches from both ends have scanned.
  [[nodiscard]] std::uint64_t plain_work() const { return plain_.work(); }

 private:
  void consider_contraction();

  const CoreGraph& core_;
  std::size_t pairs_left_;
  PathSearch plain_;
  std::uint64_t plain_pairs_ = 0;
  std::uint64_t plain_hops_ = 0;
  bool has_considered_ = false;
  std::optional<HierarchySearch> contracted_;
};

}  // namespace fedsim
