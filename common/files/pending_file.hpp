#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <streambuf>
#include <vector>

namespace fedsim {

/// A file that has no name until it is complete, so that even SIGKILL leaves nothing behind.
class PendingFile : private std::streambuf {
 public:
  /// Takes its space on the file system of `folder`. Throws std::system_error.
  explicit PendingFile(const std::filesystem::path& folder);
  ~PendingFile() override;
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  /// A write that fails throws std::system_error.
  [[nodiscard]] std::ostream& stream() { return stream_; }
  /// A path at which this process can read all that was written so far.
  [[nodiscard]] std::filesystem::path readable_path();
  void save_as(const std::filesystem::path& path);
  /// Replaces in one step whatever file has the name.
  void save_over(const std::filesystem::path& path);

 private:
  int_type overflow(int_type next) override;
  int sync() override;

  int descriptor_;
  std::vector<char> buffer_;
  std::ostream stream_{this};
};

/// Writes a file of the user's in one step. If that fails, it throws InputError, and what had the
/// name stays.
void replace_file(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write);

}  // namespace fedsim
