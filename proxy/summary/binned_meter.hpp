#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "common/units/time.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// What a queue did to some packets.
struct QueueTotals {
  std::uint32_t packets = 0;  // All that arrived.
  std::uint32_t drops = 0;
  std::uint32_t marks = 0;
  double wait_s = 0;

  QueueTotals& operator+=(const QueueTotals& other) {
    packets += other.packets;
    drops += other.drops;
    marks += other.marks;
    wait_s += other.wait_s;
    return *this;
  }

  [[nodiscard]] QueueEffect mean() const {
    // A queue that holds packets may drop one that came in an earlier interval.
    const auto arrived = static_cast<float>(std::max({packets, drops, 1U}));
    const float passed = std::max(1.0F, arrived - static_cast<float>(drops));
    return {static_cast<float>(wait_s) / passed, static_cast<float>(drops) / arrived,
            std::min(1.0F, static_cast<float>(marks) / passed)};
  }
};

/// Rows of equal time bins over one interval.
template <class Bin>
class BinnedMeter {
 public:
  void start(std::size_t rows, Time begin, Time end, std::uint32_t bins) {
    begin_ = begin;
    bins_ = bins;
    bins_per_picosecond_ = bins / static_cast<double>((end - begin).count());
    cells_.assign(rows * bins, Bin{});
  }
  void clear() { cells_.clear(); }

  [[nodiscard]] double bin_s() const { return 1e-12 / bins_per_picosecond_; }
  [[nodiscard]] Bin& at(std::size_t row, Time time) {
    const double position = static_cast<double>((time - begin_).count()) * bins_per_picosecond_;
    return cells_[row * bins_ + static_cast<std::size_t>(std::clamp(position, 0.0, bins_ - 1.0))];
  }
  [[nodiscard]] std::span<const Bin> row(std::size_t row) const {
    return std::span(cells_).subspan(row * bins_, bins_);
  }

 private:
  Time begin_{};
  double bins_per_picosecond_ = 0;
  std::uint32_t bins_ = 0;
  std::vector<Bin> cells_;
};

}  // namespace fedsim
