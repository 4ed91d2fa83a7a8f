#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

inline constexpr std::size_t kMostAxisValues = 10'000;

/// A key that a sweep varies, and its values as `--set` would take them.
struct SweepAxis {
  std::string key;
  std::vector<std::string> values;
};

/// For each axis, a position among its values.
using SweepPoint = std::vector<std::size_t>;

/// Reads KEY=A,B,C. An item may be a range: FROM..TO, FROM..TO:STEP or FROM..TO:xFACTOR.
/// Throws InputError.
[[nodiscard]] SweepAxis parse_axis(std::string_view text);

/// How many points the axes span. It may exceed any integer.
[[nodiscard]] double grid_size(const std::vector<SweepAxis>& axes);
/// Every point. The last axis changes fastest.
[[nodiscard]] std::vector<SweepPoint> grid_points(const std::vector<SweepAxis>& axes);

[[nodiscard]] std::vector<std::string> values_at(const std::vector<SweepAxis>& axes,
                                                 const SweepPoint& point);
/// Such as "queue=10, duration=5s".
[[nodiscard]] std::string describe_point(const std::vector<SweepAxis>& axes,
                                         const SweepPoint& point);

}  // namespace fedsim
