#include "domain_sim/models/radio/node_grid.hpp"

#include <cmath>
#include <numeric>

namespace fedsim {

void NodeGrid::file(const Tracks& tracks, std::span<const RadioIndex> radios, Time now,
                    double reach) {
  constexpr double kCellsPerReach = 3;
  constexpr double kMostCellsPerRadio = 8;
  tracks_ = &tracks;
  filed_s_ = to_seconds(now);
  std::vector<Entry> unsorted;
  unsorted.reserve(radios.size());
  low_ = radios.empty() ? Spot{} : tracks.of_radio[radios.front()].at(now);
  Spot high = low_;
  for (const RadioIndex radio : radios) {
    unsorted.push_back({tracks.of_radio[radio].stride_at(filed_s_), radio});
    const Spot spot = unsorted.back().stride.at(filed_s_);
    low_ = {std::min(low_.x, spot.x), std::min(low_.y, spot.y)};
    high = {std::max(high.x, spot.x), std::max(high.y, spot.y)};
  }
  const Spot size{high.x - low_.x, high.y - low_.y};
  const double most_cells = kMostCellsPerRadio * static_cast<double>(radios.size() + 1);
  side_ = std::max({reach / kCellsPerReach, std::sqrt(size.x * size.y / most_cells),
                    (size.x + size.y) / most_cells});
  columns_ = static_cast<std::size_t>(size.x / side_) + 1;
  rows_ = static_cast<std::size_t>(size.y / side_) + 1;

  const auto cell_of = [this](const Entry& entry) {
    const Spot spot = entry.stride.at(filed_s_);
    return row_of(spot.y) * columns_ + column_of(spot.x);
  };
  starts_.assign(columns_ * rows_ + 1, 0);
  for (const Entry& entry : unsorted) {
    ++starts_[cell_of(entry)];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(unsorted.size());
  for (const Entry& entry : unsorted) {
    entries_[--starts_[cell_of(entry)]] = entry;
  }
}

}  // namespace fedsim
