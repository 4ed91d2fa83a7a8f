#pragma once

#include <filesystem>
#include <optional>

#include "scenarios/model/program_spec.hpp"

namespace fedsim {

/// The file that a program's command names on this machine, found as a shell would. Throws
/// InputError if its sockets could not be intercepted. Nothing is started.
[[nodiscard]] std::optional<std::filesystem::path> find_executable(const ProgramSpec& program);
/// It also throws if there is no such file, or no such directory to run it in.
std::filesystem::path require_executable(const ProgramSpec& program);

}  // namespace fedsim
