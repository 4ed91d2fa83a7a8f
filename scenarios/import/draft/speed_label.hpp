#pragma once

#include <optional>
#include <string_view>

#include "common/units/bit_rate.hpp"

namespace fedsim {

/// The first speed that free text names, as in `2x10Gb/s`, `dark fibre 1G`, `OC-192c` or `E3`.
/// A range stands for its upper end.
[[nodiscard]] std::optional<BitRate> speed_in_label(std::string_view label);

}  // namespace fedsim
