#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scenarios/routing/plan/failure_schedule.hpp"
#include "scenarios/routing/plan/view_tree.hpp"

namespace fedsim {

/// Without BGP: which links each node takes to be out, over time. Such a set is a view. Many nodes
/// hold the same views, so each has a number. View 0 has no dead link, and each other one is told
/// by how it differs from the one before.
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
  [[nodiscard]] std::span<const Change> changes(NodeId node) const { return changes_[index(node)]; }
  /// In order of view.
  [[nodiscard]] std::span<const LinkFlip> flips() const { return flips_; }

 private:
  std::vector<std::vector<Change>> changes_;  // By node.
  std::vector<LinkFlip> flips_;
};

}  // namespace fedsim
