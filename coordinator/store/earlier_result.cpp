#include "coordinator/store/earlier_result.hpp"

#include <set>

#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/store/result_json.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

/// The files that fedsim wrote into the folder, and the subfolders that hold them.
std::set<std::filesystem::path> listed_paths(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> paths;
  for (const std::string_view index_name : kReportableIndexes) {
    const std::optional<Json> index = read_result_json(folder / index_name);
    if (!index) {
      continue;
    }
    for (const Json& name : index->at("files")) {
      std::filesystem::path path = name.is_string() ? name.get<std::string>() : "";
      for (; path.has_relative_path(); path = path.parent_path()) {
        paths.insert(path);
      }
    }
  }
  return paths;
}

}  // namespace

std::optional<std::string> reason_to_keep(const std::filesystem::path& folder) {
  if (!exists(symlink_status(folder))) {
    return std::nullopt;
  }
  if (!is_directory(folder)) {
    return "it is not a folder";
  }
  if (auto sweep = read_result_json(folder / kSweepIndex); sweep && (*sweep)["finished"] == false) {
    return "it holds a sweep that has not finished";
  }
  const auto listed = listed_paths(folder);
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    const auto name = entry.path().lexically_relative(folder);
    if (is_checkpoint_path(name) && !entry.is_symlink()) {
      continue;
    }
    if (listed.empty()) {
      return "it is neither empty nor a fedsim result";
    }
    if (!listed.contains(name) || entry.is_symlink()) {
      return "it holds '" + name.string() + "', which fedsim did not write";
    }
  }
  return std::nullopt;
}

}  // namespace fedsim
