#include "common/files/read_text.hpp"

#include <fmt/core.h>
#include <array>
#include <system_error>

#include "common/errors/errors.hpp"
#include "common/files/unpacked_file.hpp"
#include "common/text/encoding.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kReadChunkBytes = std::size_t{1} << 16;

void check_input_size(std::uintmax_t size, const std::filesystem::path& file) {
  if (size > kMaxInputBytes) {
    throw InputError(
        file.string(), 0,
        fmt::format("holds more than {} MiB, the limit for input", kMaxInputBytes >> 20));
  }
}

std::string read_unpacked_bytes(const std::filesystem::path& file) {
  UnpackedFile source(file);
  std::string bytes;
  std::error_code error;  // A pipe has no size.
  if (const std::uintmax_t stored_size = std::filesystem::file_size(file, error); !error) {
    check_input_size(stored_size, file);
    bytes.reserve(stored_size);
  }
  std::array<char, kReadChunkBytes> chunk{};
  while (const std::size_t count = source.read(chunk)) {
    check_input_size(bytes.size() + count, file);
    bytes.append(chunk.data(), count);
  }
  if (!source.problem().empty()) {
    throw InputError(file.string(), 0, source.problem());
  }
  return bytes;
}

}  // namespace

std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_unpacked_bytes(file), file.string());
}

}  // namespace fedsim
