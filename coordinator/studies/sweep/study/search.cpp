#include "coordinator/studies/sweep/study/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

constexpr double kFirstSearchReach = 0.25;
constexpr std::size_t kLeastSearchBatch = 8;
constexpr std::size_t kBudgetPerFirstSample = 4;
/// A sample gives up on a grid where fewer than one in this many points are new and allowed.
constexpr std::size_t kMostDrawsPerSample = 16;
/// With more axes, the diagonals would use up the budget.
constexpr std::size_t kMostAxesWithDiagonals = 3;

}  // namespace

GridSearch::GridSearch(std::vector<std::size_t> sizes, std::size_t budget, Filter allowed)
    : sizes_(std::move(sizes)), budget_(budget), allowed_(std::move(allowed)) {}

std::vector<SweepPoint> GridSearch::next_batch() {
  if (samples_ == 0) {
    sample_evenly(std::max(kLeastSearchBatch, budget_ / kBudgetPerFirstSample));
  }
  for (auto centre = centres_.begin();
       centre != centres_.end() && batch_.size() < kLeastSearchBatch && budget_ > 0;) {
    double& reach = reaches_.at(centre->second);
    if (propose_neighbours(centre->second, reach)) {
      reach /= 2;
    } else {
      centre = centres_.erase(centre);
    }
  }
  if (batch_.empty()) {
    sample_evenly(kLeastSearchBatch);
  }
  return std::exchange(batch_, {});
}

void GridSearch::report(const SweepPoint& point, std::optional<double> score) {
  if (score) {
    centres_.emplace(*score, point);
  }
}

void GridSearch::propose(const SweepPoint& point, double reach) {
  if (budget_ > 0 && reaches_.try_emplace(point, reach).second && allowed_(point)) {
    batch_.push_back(point);
    --budget_;
  }
}

// Latin hypercubes: each axis is cut into as many strata as there are points, and each is used
// once.
void GridSearch::sample_evenly(std::size_t count) {
  for (std::size_t draw = 0; draw < kMostDrawsPerSample && batch_.size() < count; ++draw) {
    RandomStream random(0, samples_++, Purpose::kGenerator);
    std::vector<SweepPoint> points(count);
    for (const std::size_t size : sizes_) {
      std::vector<std::size_t> strata(count);
      std::iota(strata.begin(), strata.end(), 0);
      for (std::size_t at = 0; at < count; ++at) {
        std::swap(strata[at], strata[at + random.below(count - at)]);
        points[at].push_back((strata[at] * size + random.below(size)) / count);
      }
    }
    for (std::size_t at = 0; at < count && batch_.size() < count; ++at) {
      propose(points[at], kFirstSearchReach);
    }
  }
}

bool GridSearch::propose_neighbours(const SweepPoint& centre, double reach) {
  const auto step_on = [&](std::size_t axis) {
    return std::max(1L, std::lround(reach * static_cast<double>(sizes_[axis])));
  };
  const auto moved = [&](SweepPoint point, std::size_t axis, long sign) {
    point[axis] = std::clamp(static_cast<long>(point[axis]) + sign * step_on(axis), 0L,
                             static_cast<long>(sizes_[axis]) - 1);
    return point;
  };
  bool can_shorten = false;
  for (std::size_t axis = 0; axis < sizes_.size(); ++axis) {
    can_shorten = can_shorten || step_on(axis) > 1;
    for (const long sign : {-1L, 1L}) {
      const SweepPoint neighbour = moved(centre, axis, sign);
      propose(neighbour, reach);
      for (std::size_t other = 0; other < axis && sizes_.size() <= kMostAxesWithDiagonals;
           ++other) {
        propose(moved(neighbour, other, -1), reach);
        propose(moved(neighbour, other, 1), reach);
      }
    }
  }
  return can_shorten;
}

}  // namespace fedsim
