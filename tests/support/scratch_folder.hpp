#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace fedsim::testing {

/// A temporary folder that goes away with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Writes a file inside the folder and returns its path.
  std::filesystem::path write(const std::string& name, std::string_view bytes);
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path path_;
};

}  // namespace fedsim::testing
