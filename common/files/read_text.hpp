#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace fedsim {

/// The most that an input file may hold, before and after decompression.
inline constexpr std::size_t kMaxInputBytes = std::size_t{256} << 20;

/// Reads an input file, plain or compressed with gzip, bzip2 or xz, as valid UTF-8 with LF line
/// ends and no byte order mark. Throws InputError.
[[nodiscard]] std::string read_text(const std::filesystem::path& file);

}  // namespace fedsim
