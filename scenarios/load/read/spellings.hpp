#pragma once

#include <array>
#include <string_view>

namespace fedsim {

/// The version of the scenario format that this program writes, and the newest that it reads.
inline constexpr unsigned kScenarioFormat = 1;

// How a scenario spells the model's enumerators, in their order.
inline constexpr std::array<std::string_view, 2> kMultipathNames{"off", "flow_hash"};
inline constexpr std::array<std::string_view, 3> kDisciplineNames{"droptail", "red", "codel"};
inline constexpr std::array<std::string_view, 4> kFlowTypeNames{"udp", "tcp", "transfers", "web"};
inline constexpr std::array<std::string_view, 3> kArrivalsNames{"cbr", "poisson", "onoff"};
inline constexpr std::array<std::string_view, 5> kPatternNames{"fair", "uniform", "gravity",
                                                               "hotspot", "demands"};

}  // namespace fedsim
