#pragma once

#include <iosfwd>
#include <span>

#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

/// Prints fedsim(1) in roff.
void print_man_page(std::span<const Command> commands, std::ostream& out);

}  // namespace fedsim
