#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/files/pending_file.hpp"
#include "coordinator/store/spooled_files.hpp"

namespace fedsim {

/// The folder of `--out`. Its files appear together when it is published, or else never.
class ResultFolder {
 public:
  /// Throws InputError if the folder cannot be written, or if replacing it would lose one of the
  /// `inputs` or anything else but an earlier result. Checkpoints may be there only if
  /// the run `resumes`.
  ResultFolder(const std::filesystem::path& path, const std::vector<std::filesystem::path>& inputs,
               bool resumes = false);

  /// Starts a file. Its name may lead into a subfolder.
  [[nodiscard]] std::ostream& add(const std::filesystem::path& name);
  /// Starts or continues a file of which there may be too many to keep open.
  void append(const std::filesystem::path& name, std::string_view bytes);
  /// Where a file that was added can be read before it is published.
  [[nodiscard]] std::filesystem::path readable_path(const std::filesystem::path& name);
  /// The names of the files in a subfolder and below, counted from there.
  [[nodiscard]] std::vector<std::string> names_in(const std::filesystem::path& subfolder) const;

  void publish();

 private:
  void check_destination(const std::vector<std::filesystem::path>& inputs);
  void stage_in(const std::filesystem::path& staging);

  std::filesystem::path path_;
  /// A folder that exists already, on the file system that the results will be on.
  std::filesystem::path nearest_folder_;
  std::map<std::filesystem::path, PendingFile> files_;
  std::optional<SpooledFiles> appended_files_;
};

}  // namespace fedsim
