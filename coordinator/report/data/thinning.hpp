#pragma once

#include <functional>
#include <vector>

#include "coordinator/store/result_json.hpp"

namespace fedsim {

/// Of the positions below `count`, the `most` with the highest weights. The highest comes first,
/// and equal ones keep their order.
[[nodiscard]] std::vector<std::size_t> heaviest_positions(
    std::size_t count, std::size_t most, const std::function<double(std::size_t)>& weight);

/// At most `most` of the positions below `count`, evenly spread.
[[nodiscard]] std::vector<std::size_t> spread_positions(std::size_t count, std::size_t most);

/// A few hundred points [value, share of `total` that is no larger], closer together in the tail.
[[nodiscard]] Json distribution_points(std::vector<double> values, std::size_t total);

}  // namespace fedsim
