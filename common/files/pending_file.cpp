#include "common/files/pending_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kPendingBufferBytes = 1 << 16;

[[noreturn]] void fail_to_write_results() {
  throw std::system_error(errno, std::generic_category(), "cannot write the results");
}

int open_unnamed_file(const std::filesystem::path& folder) {
  constexpr int kAccess = O_RDWR | O_CLOEXEC;
  constexpr mode_t kMode = 0666;
  int descriptor = open(folder.c_str(), O_TMPFILE | kAccess, kMode);
  if (descriptor < 0) {  // NFS, for one, has no unnamed files.
    const auto path = folder / (".fedsim-file-" + std::to_string(getpid()));
    descriptor = open(path.c_str(), O_CREAT | O_EXCL | kAccess, kMode);
    if (descriptor < 0) {
      fail_to_write_results();
    }
    unlink(path.c_str());
  }
  return descriptor;
}

}  // namespace

PendingFile::PendingFile(const std::filesystem::path& folder)
    : descriptor_(open_unnamed_file(folder)), buffer_(kPendingBufferBytes) {
  setp(buffer_.data(), buffer_.data() + buffer_.size());
  stream_.exceptions(std::ios::badbit);
}

PendingFile::~PendingFile() {
  close(descriptor_);
}

std::filesystem::path PendingFile::readable_path() {
  stream_.flush();
  return "/proc/self/fd/" + std::to_string(descriptor_);
}

void PendingFile::save_as(const std::filesystem::path& path) {
  const auto source = readable_path();
  // A file that once had a name cannot get another, and is copied.
  if (linkat(AT_FDCWD, source.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    std::filesystem::copy_file(source, path);
  }
}

void PendingFile::save_over(const std::filesystem::path& path) {
  const auto draft = path.parent_path() / (".fedsim-draft-" + std::to_string(getpid()));
  try {
    save_as(draft);
    rename(draft, path);
  } catch (const std::system_error&) {
    std::error_code ignored;
    remove(draft, ignored);
    throw;
  }
}

PendingFile::int_type PendingFile::overflow(int_type next) {
  sync();
  return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
}

int PendingFile::sync() {
  for (const char* next = pbase(); next < pptr();) {
    const ssize_t written = write(descriptor_, next, pptr() - next);
    if (written >= 0) {
      next += written;
    } else if (errno != EINTR) {
      fail_to_write_results();
    }
  }
  setp(pbase(), epptr());
  return 0;
}

void replace_file(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write) {
  try {
    PendingFile file(path.has_parent_path() ? path.parent_path() : ".");
    write(file.stream());
    file.save_over(path);
  } catch (const std::system_error& failure) {
    throw InputError(path.string(), 0, "cannot be written: " + failure.code().message());
  }
}

}  // namespace fedsim
