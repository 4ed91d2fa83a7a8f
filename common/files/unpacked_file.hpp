#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <streambuf>
#include <string>
#include <string_view>

namespace fedsim {

/// Reads a file or pipe piece by piece, and decompresses it if it has gzip, bzip2 or xz data.
class UnpackedFile {
 public:
  /// Throws InputError if it cannot be opened.
  explicit UnpackedFile(const std::filesystem::path& file);

  /// Returns how much it has filled: all, unless the file ends or has a problem.
  [[nodiscard]] std::size_t read(std::span<char> bytes);
  /// Why reading has stopped before the end; empty if it has not.
  [[nodiscard]] const std::string& problem() const { return problem_; }

 private:
  std::unique_ptr<std::streambuf> source_;
  std::string_view method_;  // Empty without compression.
  std::string problem_;
};

}  // namespace fedsim
