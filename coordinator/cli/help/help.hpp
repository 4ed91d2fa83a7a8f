#pragma once

#include <iosfwd>
#include <span>
#include <string_view>

#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

inline constexpr std::string_view kProgramSummary =
    "fedsim simulates a network packet by packet, split into domains that run in parallel.";
inline constexpr std::string_view kExitStatusSummary =
    "0 done, 1 the run failed, 2 bad input or usage.";

void print_overview(std::span<const Command> commands, std::ostream& out);
void print_help(const Command& command, std::ostream& out);

}  // namespace fedsim
