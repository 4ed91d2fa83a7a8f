#pragma once

#include <array>
#include <string_view>

namespace fedsim {

/// The values of a flow's `congestion` key. Each has a file in domain_sim/tcp/congestion.
inline constexpr std::array<std::string_view, 3> kCongestionControls{"newreno", "cubic", "dctcp"};

}  // namespace fedsim
