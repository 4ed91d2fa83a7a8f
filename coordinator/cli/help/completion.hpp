#pragma once

#include <iosfwd>
#include <span>

#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

void print_bash_completion(std::span<const Command> commands, std::ostream& out);
void print_zsh_completion(std::span<const Command> commands, std::ostream& out);

}  // namespace fedsim
