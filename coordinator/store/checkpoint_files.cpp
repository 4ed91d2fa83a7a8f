#include "coordinator/store/checkpoint_files.hpp"

#include <fcntl.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kStateFilePrefix = "state-";

std::optional<std::uint64_t> number_of_state_file(const std::string& name) {
  std::uint64_t number = 0;
  if (name.starts_with(kStateFilePrefix)) {
    std::from_chars(name.data() + kStateFilePrefix.size(), name.data() + name.size(), number);
  }
  return name == state_file({}, number) ? std::optional(number) : std::nullopt;
}

}  // namespace

std::filesystem::path state_file(const std::filesystem::path& folder, std::uint64_t number) {
  return folder / (std::string(kStateFilePrefix) + std::to_string(number));
}

std::vector<std::uint64_t> state_numbers(const std::filesystem::path& folder) {
  std::vector<std::uint64_t> numbers;
  if (is_directory(folder)) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      if (const auto number = number_of_state_file(entry.path().filename())) {
        numbers.push_back(*number);
      }
    }
  }
  std::ranges::sort(numbers, std::greater{});
  return numbers;
}

bool is_checkpoint_path(const std::filesystem::path& path) {
  const std::string name = path.filename();
  return path == kCheckpointFolder ||
         (path.parent_path() == kCheckpointFolder &&
          (name == kJournalFile || name == kStateDraftFile || number_of_state_file(name)));
}

void sync_to_disk(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  // Some file systems cannot do this for a folder.
  if (!file.is_open() || (fsync(file.number()) != 0 && errno != EINVAL)) {
    throw RunError("cannot write '" + path.string() + "': " + system_error_text());
  }
}

}  // namespace fedsim
