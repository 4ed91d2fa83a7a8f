#pragma once

#include <span>
#include <string>

namespace fedsim {

/// Does what the words after the program's name say, and returns the exit status.
[[nodiscard]] int run_command_line(std::span<const std::string> words);

}  // namespace fedsim
