#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// Finds links by their ends, among the first `count`. It costs nothing until it is asked.
class LinkIndex {
 public:
  LinkIndex(const std::vector<LinkSpec>& links, std::size_t count) : links_(links), count_(count) {}

  /// The positions of the links, in order, whichever end they name first.
  [[nodiscard]] std::span<const std::uint32_t> between(NodeId a, NodeId b) {
    const auto ends_at = [this](std::uint32_t at) { return ordered(links_[at].a, links_[at].b); };
    if (by_ends_.size() < count_) {
      by_ends_.resize(count_);
      std::iota(by_ends_.begin(), by_ends_.end(), 0);
      std::ranges::stable_sort(by_ends_, {}, ends_at);
    }
    return {std::ranges::lower_bound(by_ends_, ordered(a, b), {}, ends_at),
            std::ranges::upper_bound(by_ends_, ordered(a, b), {}, ends_at)};
  }

 private:
  static std::pair<NodeId, NodeId> ordered(NodeId a, NodeId b) { return std::minmax(a, b); }

  const std::vector<LinkSpec>& links_;
  std::size_t count_;
  std::vector<std::uint32_t> by_ends_;
};

}  // namespace fedsim
