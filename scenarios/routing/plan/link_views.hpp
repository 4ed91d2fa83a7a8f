#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "scenarios/routing/plan/flooding.hpp"

namespace fedsim {

/// Without BGP: which links each node takes to be out, over time. Such a set is a view. Many nodes
/// hold the same views, so each is stored once and has a number.
class LinkViews {
 public:
  /// That of a node that is off, or has no table yet.
  static constexpr std::uint32_t kNoView = UINT32_MAX;

  struct Change {
    Time at{};
    std::uint32_t view = kNoView;
  };

  LinkViews(const Scenario& scenario, const FailureSchedule& schedule);

  /// In order of time. A node has no view before the first.
  [[nodiscard]] std::span<const Change> changes(NodeId node);
  /// In order.
  [[nodiscard]] std::span<const std::uint32_t> dead_links(std::uint32_t view) const {
    return *views_[view];
  }

 private:
  [[nodiscard]] std::uint32_t view_of(const std::vector<ArcId>& dead_arcs);

  const Scenario& scenario_;
  std::vector<ArcId> dead_at_start_;
  std::vector<FloodedNews> announcements_;
  std::vector<std::vector<ArcId>> announced_dead_;  // Beside `announcements_`.
  std::optional<Flooding> flooding_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> numbers_;
  std::vector<const std::vector<std::uint32_t>*> views_;
  std::vector<std::vector<Change>> changes_;  // By node; filled on demand.
};

}  // namespace fedsim
