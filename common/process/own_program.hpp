#pragma once

#include <filesystem>

namespace fedsim {

/// The file that this process runs.
[[nodiscard]] inline std::filesystem::path own_program() {
  return std::filesystem::read_symlink("/proc/self/exe");
}

}  // namespace fedsim
