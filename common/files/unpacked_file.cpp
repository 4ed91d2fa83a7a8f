#include "common/files/unpacked_file.hpp"

#include <fmt/core.h>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::streamsize kUnpackingBufferBytes = 1 << 14;

/// A file whose first bytes were taken out to look at. A pipe cannot go back to them.
struct PeekedFile : boost::iostreams::source {
  std::string head;
  std::shared_ptr<std::filebuf> rest = std::make_shared<std::filebuf>();

  std::streamsize read(char* bytes, std::streamsize wanted) {
    auto count = static_cast<std::streamsize>(head.copy(bytes, wanted));
    head.erase(0, count);
    count += rest->sgetn(bytes + count, wanted - count);
    return count > 0 ? count : -1;
  }
};

PeekedFile peek_into_file(const std::filesystem::path& file) {
  constexpr std::streamsize kMagicBytes = 5;
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) {
    throw InputError(file.string(), 0, "is a folder, not a file");
  }
  PeekedFile peeked;
  if (peeked.rest->open(file, std::ios::in | std::ios::binary) == nullptr) {
    throw InputError(file.string(), 0, "cannot be read: " + std::generic_category().message(errno));
  }
  try {
    peeked.head.resize(kMagicBytes);
    peeked.head.resize(peeked.rest->sgetn(peeked.head.data(), kMagicBytes));
  } catch (const std::ios::failure& failure) {
    throw InputError(file.string(), 0, "cannot be read: " + failure.code().message());
  }
  return peeked;
}

}  // namespace

UnpackedFile::UnpackedFile(const std::filesystem::path& file) {
  namespace io = boost::iostreams;
  const PeekedFile stored = peek_into_file(file);
  const std::string& head = stored.head;
  auto chain = std::make_unique<io::filtering_istreambuf>();
  if (head.starts_with("\x1f\x8b")) {
    method_ = "gzip";
    chain->push(io::gzip_decompressor(), kUnpackingBufferBytes);
  } else if (head.starts_with("BZh") && head.size() > 4 && (head[4] == '1' || head[4] == 0x17)) {
    method_ = "bzip2";
    chain->push(io::bzip2_decompressor(), kUnpackingBufferBytes);
  } else if (head.starts_with("\xfd\x37zXZ")) {
    method_ = "xz";
    chain->push(io::lzma_decompressor(), kUnpackingBufferBytes);
  }
  chain->push(stored, kUnpackingBufferBytes);
  source_ = std::move(chain);
}

std::size_t UnpackedFile::read(std::span<char> bytes) {
  try {
    return problem_.empty() ? source_->sgetn(bytes.data(), std::ssize(bytes)) : 0;
  } catch (const std::ios::failure& failure) {
    problem_ = method_.empty() ? "cannot be read: " + failure.code().message()
                               : fmt::format("its {} data is damaged or cut off", method_);
    return 0;
  }
}

}  // namespace fedsim
