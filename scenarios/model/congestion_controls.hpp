#pragma once

#include <array>
#include <string_view>

namespace fedsim {

/// The values of a flow's `congestion` key: the files in domain_sim/tcp/congestion.
inline constexpr std::array kCongestionControls{
#define FEDSIM_CONGESTION_CONTROL(name) std::string_view(#name),
#include "generated/congestion_controls.inc"
#undef FEDSIM_CONGESTION_CONTROL
};

}  // namespace fedsim
