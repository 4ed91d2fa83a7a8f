#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "scenarios/radio/track.hpp"

namespace fedsim {

/// Finds the radios near a spot, in a time that does not depend on how many there are elsewhere.
/// They are filed in square cells by where they were at one time. A search looks as much further as
/// the fastest can have moved since, and then checks where each really is.
class NodeGrid {
 public:
  /// The cells suit searches as far as `reach`.
  void file(const Tracks& tracks, std::span<const RadioIndex> radios, Time now, double reach);
  [[nodiscard]] double drift(Time now) const {
    return tracks_->top_speed * (to_seconds(now) - filed_s_);
  }

  /// Calls `visit` with each radio within reach and its squared distance, in no fixed order. The
  /// times of calls do not go back.
  void search(Spot centre, double reach, Time now, const auto& visit) {
    const double now_s = to_seconds(now);
    const double sweep = reach + drift(now) + kRoundingMetres;
    const std::size_t left = column_of(centre.x - sweep);
    const std::size_t right = column_of(centre.x + sweep);
    const std::size_t top = row_of(centre.y + sweep);
    for (std::size_t row = row_of(centre.y - sweep); row <= top; ++row) {
      Entry* const end = entries_.data() + starts_[row * columns_ + right + 1];
      for (Entry* entry = entries_.data() + starts_[row * columns_ + left]; entry != end; ++entry) {
        if (now_s >= entry->stride.until_s) [[unlikely]] {
          entry->stride = tracks_->of_radio[entry->radio].stride_at(now_s);
        }
        if (const double squared = squared_distance(centre, entry->stride.at(now_s));
            squared <= reach * reach) {
          visit(entry->radio, squared);
        }
      }
    }
  }

 private:
  static constexpr double kRoundingMetres = 0.01;

  struct Entry {
    Stride stride;
    RadioIndex radio = 0;
  };

  [[nodiscard]] std::size_t cell_along(double metres, std::size_t cells) const {
    return static_cast<std::size_t>(
        std::clamp(metres / side_, 0.0, static_cast<double>(cells - 1)));
  }
  [[nodiscard]] std::size_t column_of(double x) const { return cell_along(x - low_.x, columns_); }
  [[nodiscard]] std::size_t row_of(double y) const { return cell_along(y - low_.y, rows_); }

  const Tracks* tracks_ = nullptr;
  double filed_s_ = 0;
  Spot low_;
  double side_ = 1;
  std::size_t columns_ = 1;
  std::size_t rows_ = 1;
  std::vector<std::uint32_t> starts_;  // Of each cell's entries, row by row.
  std::vector<Entry> entries_;
};

}  // namespace fedsim
