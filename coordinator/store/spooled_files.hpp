#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string_view>
#include <vector>

#include "common/files/pending_file.hpp"

namespace fedsim {

/// Any number of files that wait in one PendingFile, and so need no descriptor or buffer each.
class SpooledFiles {
 public:
  explicit SpooledFiles(const std::filesystem::path& folder) : spool_(folder) {}

  void append(const std::filesystem::path& name, std::string_view bytes);
  [[nodiscard]] std::vector<std::filesystem::path> names() const;
  /// Throws std::system_error.
  void save_in(const std::filesystem::path& folder);

 private:
  struct Piece {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  PendingFile spool_;
  std::uint64_t size_ = 0;
  std::map<std::filesystem::path, std::vector<Piece>> pieces_;
};

}  // namespace fedsim
