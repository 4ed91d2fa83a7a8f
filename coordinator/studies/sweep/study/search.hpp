#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "coordinator/studies/sweep/study/axis.hpp"

namespace fedsim {

/// Looks for the point of a large grid with the least score. It samples the grid evenly, and then
/// tries the neighbours of the best points at ever shorter distances.
///
/// What it proposes depends on the scores alone, so a sweep that resumes takes the same path.
class GridSearch {
 public:
  using Filter = std::function<bool(const SweepPoint&)>;

  /// `sizes` has the number of values of each axis. Points that are not `allowed` cost no budget.
  GridSearch(std::vector<std::size_t> sizes, std::size_t budget, Filter allowed);

  /// Points that can be tried side by side; none at the end. Each needs a score before the next.
  [[nodiscard]] std::vector<SweepPoint> next_batch();
  /// A point without a score is worse than any other.
  void report(const SweepPoint& point, std::optional<double> score);

 private:
  void propose(const SweepPoint& point, double reach);
  void sample_evenly(std::size_t count);
  /// Returns whether a shorter reach would find other neighbours.
  bool propose_neighbours(const SweepPoint& centre, double reach);

  std::vector<std::size_t> sizes_;
  std::size_t budget_;  // What is left of it.
  Filter allowed_;
  std::uint64_t samples_ = 0;
  /// Of all points that were looked at: how far their next neighbours lie, as a share of each axis.
  std::map<SweepPoint, double> reaches_;
  std::set<std::pair<double, SweepPoint>> centres_;  // By score; those with neighbours left to try.
  std::vector<SweepPoint> batch_;
};

}  // namespace fedsim
