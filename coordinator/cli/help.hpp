#pragma once

#include <iosfwd>
#include <span>

#include "coordinator/cli/command.hpp"

namespace fedsim {

void print_overview(std::span<const Command> commands, std::ostream& out);
void print_help(const Command& command, std::ostream& out);

}  // namespace fedsim
