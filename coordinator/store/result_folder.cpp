#include "coordinator/store/result_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "common/errors/interrupt.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/store/earlier_result.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

namespace fs = std::filesystem;

bool lies_within(const fs::path& inner, const fs::path& outer) {
  return std::ranges::mismatch(outer, inner).in1 == outer.end();
}

/// Makes a folder with a new name. Unlike mkdtemp, it leaves the permissions to the umask.
fs::path make_unused_folder(const fs::path& parent, const std::string& prefix) {
  for (int number = getpid();; ++number) {
    fs::path path = parent / (prefix + std::to_string(number));
    if (create_directory(path)) {
      return path;
    }
  }
}

/// A hidden folder that goes away with the object, unless it has been renamed.
class StagingFolder {
 public:
  explicit StagingFolder(const fs::path& parent) : path_(make_unused_folder(parent, ".fedsim-")) {}
  ~StagingFolder() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

/// Trades two folders in one step, where the system can.
bool exchange_folders(const fs::path& first, const fs::path& second) {
  return renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0;
}

/// Replaces what a folder holds by the contents of a staging folder inside it. The JSON index goes
/// first and comes last, so that the folder never passes for a result while it is incomplete.
void replace_contents(const fs::path& folder, const fs::path& staging) {
  const auto with_index_first = [](const fs::path& parent) {
    std::vector<fs::path> paths{fs::directory_iterator(parent), {}};
    std::partition(paths.begin(), paths.end(), [](const fs::path& path) {
      return std::ranges::count(kReportableIndexes, path.filename().native()) > 0;
    });
    return paths;
  };
  for (const fs::path& path : with_index_first(folder)) {
    if (path != staging && path.filename() != kCheckpointFolder) {
      remove_all(path);
    }
  }
  for (auto paths = with_index_first(staging); !paths.empty(); paths.pop_back()) {
    rename(paths.back(), folder / paths.back().filename());
  }
  remove_all(folder / kCheckpointFolder);
}

}  // namespace

ResultFolder::ResultFolder(const fs::path& path, const std::vector<fs::path>& inputs,
                           bool resumes) {
  const auto refusal = [&](const std::string& cause) {
    return InputError("cannot put results in '" + path.string() + "': " + cause);
  };
  try {
    path_ = weakly_canonical(absolute(path));
    if (!path_.has_filename()) {
      path_ = path_.parent_path();
    }
    check_destination(inputs);
    if (!resumes && !state_numbers(path_ / kCheckpointFolder).empty()) {
      throw InputError(
          "it holds the checkpoints of a run that has not finished; go on with 'fedsim run "
          "--resume', or remove '" +
          (path / kCheckpointFolder).string() + "'");
    }
  } catch (const InputError& error) {
    throw refusal(error.what());
  } catch (const std::system_error& error) {
    throw refusal(error.code().message());
  }
}

void ResultFolder::check_destination(const std::vector<fs::path>& inputs) {
  if (const auto reason = reason_to_keep(path_)) {
    throw InputError(*reason + "; choose another --out");
  }
  for (const fs::path& input : inputs) {
    std::error_code not_a_file;
    if (lies_within(canonical(input, not_a_file), path_)) {
      throw InputError("that would replace the input '" + input.string() +
                       "'; choose another --out");
    }
  }
  for (nearest_folder_ = path_; !exists(symlink_status(nearest_folder_));) {
    nearest_folder_ = nearest_folder_.parent_path();
  }
  const PendingFile trial(nearest_folder_);
}

std::ostream& ResultFolder::add(const fs::path& name) {
  return files_.try_emplace(name, nearest_folder_).first->second.stream();
}

void ResultFolder::append(const fs::path& name, std::string_view bytes) {
  if (!appended_files_) {
    appended_files_.emplace(nearest_folder_);
  }
  appended_files_->append(name, bytes);
}

fs::path ResultFolder::readable_path(const fs::path& name) {
  return files_.at(name).readable_path();
}

std::vector<std::string> ResultFolder::names_in(const fs::path& subfolder) const {
  std::vector<fs::path> all = appended_files_ ? appended_files_->names() : std::vector<fs::path>{};
  for (const auto& [name, file] : files_) {
    all.push_back(name);
  }
  std::ranges::sort(all);
  std::vector<std::string> names;
  for (const fs::path& name : all) {
    if (lies_within(name, subfolder)) {
      names.push_back(name.lexically_relative(subfolder));
    }
  }
  return names;
}

void ResultFolder::publish() {
  const InterruptScope interrupt_scope;
  check_interrupt();
  const fs::path parent = path_.parent_path();
  create_directories(parent);
  if (const auto reason = reason_to_keep(path_)) {
    const fs::path refuge = make_unused_folder(is_directory(path_) ? path_ : parent, "results-");
    stage_in(refuge);
    throw RunError("'" + path_.string() + "' changed during the run: " + *reason +
                   ". The new results are in '" + refuge.string() + "'");
  }
  if (!exists(path_)) {
    const StagingFolder staging(parent);
    stage_in(staging.path());
    rename(staging.path(), path_);
    return;
  }
  // A shell would stay behind in a working folder that was exchanged.
  if (!equivalent(path_, ".") && access(parent.c_str(), W_OK) == 0) {
    const StagingFolder staging(parent);
    permissions(staging.path(), status(path_).permissions());
    stage_in(staging.path());
    if (exchange_folders(staging.path(), path_)) {
      return;
    }
  }
  // Also the way for mount points, and for file systems that cannot exchange.
  const StagingFolder staging(path_);
  stage_in(staging.path());
  replace_contents(path_, staging.path());
}

void ResultFolder::stage_in(const fs::path& staging) {
  for (auto& [name, file] : files_) {
    create_directories((staging / name).parent_path());
    file.save_as(staging / name);
  }
  if (appended_files_) {
    appended_files_->save_in(staging);
  }
  // The checkpoints are about to go, so a power cut must not take the results too.
  if (exists(path_ / kCheckpointFolder)) {
    for (const auto& entry : fs::recursive_directory_iterator(staging)) {
      sync_to_disk(entry);
    }
    sync_to_disk(staging);
  }
}

}  // namespace fedsim
