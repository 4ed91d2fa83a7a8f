#include "common/files/read_text.hpp"

#include <fmt/core.h>
#include <array>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <cerrno>
#include <fstream>
#include <string_view>
#include <system_error>

#include "common/errors/errors.hpp"
#include "common/text/encoding.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kReadChunkBytes = std::size_t{1} << 16;

[[noreturn]] void refuse_as_too_large(const std::string& name) {
  throw InputError(
      name, 0, fmt::format("holds more than {} MiB, the limit for input", kMaxInputBytes >> 20));
}

std::string read_to_end(std::streambuf& source, std::size_t expected, const std::string& name) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, kReadChunkBytes> chunk{};
  while (const auto count = static_cast<std::size_t>(source.sgetn(chunk.data(), chunk.size()))) {
    if (bytes.size() + count > kMaxInputBytes) {
      refuse_as_too_large(name);
    }
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

std::string read_stored_bytes(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) {
    throw InputError(file.string(), 0, "is a folder, not a file");
  }
  std::filebuf source;
  if (source.open(file, std::ios::in | std::ios::binary) == nullptr) {
    throw InputError(file.string(), 0, "cannot be read: " + std::generic_category().message(errno));
  }
  const std::uintmax_t stated_size = std::filesystem::file_size(file, error);
  const std::size_t size = error ? 0 : stated_size;  // A pipe has none.
  if (size > kMaxInputBytes) {
    refuse_as_too_large(file.string());
  }
  try {
    return read_to_end(source, size, file.string());
  } catch (const std::ios::failure& failure) {
    throw InputError(file.string(), 0, "cannot be read: " + failure.code().message());
  }
}

std::string decompress_if_packed(std::string bytes, const std::string& name) {
  namespace io = boost::iostreams;
  io::filtering_istreambuf source;
  std::string_view method;
  if (bytes.starts_with("\x1f\x8b")) {
    method = "gzip";
    source.push(io::gzip_decompressor(), kReadChunkBytes);
  } else if (bytes.starts_with("BZh") && bytes.size() > 4 &&
             (bytes[4] == '1' || bytes[4] == 0x17)) {
    method = "bzip2";
    source.push(io::bzip2_decompressor(), kReadChunkBytes);
  } else if (bytes.starts_with("\xfd\x37zXZ")) {
    method = "xz";
    source.push(io::lzma_decompressor(), kReadChunkBytes);
  } else {
    return bytes;
  }
  source.push(io::array_source(bytes.data(), bytes.size()));
  try {
    return read_to_end(source, bytes.size(), name);
  } catch (const std::ios::failure&) {
    throw InputError(name, 0, fmt::format("its {} data is damaged or cut off", method));
  }
}

}  // namespace

std::string read_text(const std::filesystem::path& file) {
  return decode_text(decompress_if_packed(read_stored_bytes(file), file.string()), file.string());
}

}  // namespace fedsim
