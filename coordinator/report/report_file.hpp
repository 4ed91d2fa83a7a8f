#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "common/files/pending_file.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

inline constexpr std::string_view kReportFileName = "report.html";

/// A folder's report.html, which appears whole or not at all.
class ReportFile {
 public:
  /// Throws InputError if the folder cannot be written, or another file has the report's name.
  explicit ReportFile(const std::filesystem::path& folder);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Also enters the report in the `files` of its result, and of any result that holds that one,
  /// so that a later run may still replace them.
  void publish(const Json& report);

 private:
  std::filesystem::path path_;
  std::optional<PendingFile> page_;
};

}  // namespace fedsim
