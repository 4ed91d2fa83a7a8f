#include "coordinator/runtime/checkpoint/checkpoint_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <array>
#include <cstring>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

/// The first two fields are the same in every format.
struct StateFileHeader {
  std::array<char, 8> magic{'f', 'e', 'd', 's', 'i', 'm', 'C', 'P'};
  std::uint64_t format = kCheckpointFormat;
  RecordMark records;
};

CheckpointFacts open_state_file(RecordReader& state, bool& is_outdated) {
  StateFileHeader header;
  std::memcpy(static_cast<void*>(&header), state.header(sizeof header).data(), sizeof header);
  if (header.magic != StateFileHeader().magic) {
    state.refuse("is not a checkpoint");
  }
  is_outdated = header.format < kCheckpointFormat;
  if (header.format == 0 || header.format > kCheckpointFormat) {
    state.refuse(fmt::format("has format {}, and this fedsim reads formats up to {}", header.format,
                             kCheckpointFormat));
  }
  if (state.file_bytes() - sizeof header > header.records.bytes) {
    state.refuse("is longer than it says");
  }
  state.verify(sizeof header, header.records);
  std::ignore = state.next();  // Who wrote it. Any release of this format can go on.
  return from_wire<CheckpointFacts>(state.next());
}

}  // namespace

StoredCheckpoint::StoredCheckpoint(const std::filesystem::path& folder, std::uint64_t state_number)
    : number(state_number), state(state_file(folder, number)), journal(folder / kJournalFile) {
  facts = open_state_file(state, is_outdated);
  if (is_outdated) {
    facts.journal = journal.first_mark();  // A rebuild writes the rest anew, and may have begun to.
  }
  journal.verify(0, facts.journal);
}

CheckpointFolder::CheckpointFolder(const std::filesystem::path& result_folder)
    : path_(result_folder / kCheckpointFolder) {
  for (auto folder = path_; !folder.empty() && !exists(folder); folder = folder.parent_path()) {
    made_folders_.push_back(folder);
  }
  std::error_code error;
  create_directories(path_, error);
  lock_ = Descriptor(error ? -1 : open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock_.is_open()) {
    throw InputError(fmt::format("cannot put checkpoints in '{}': {}", path_.string(),
                                 error ? error.message() : system_error_text()));
  }
  // Where the file system has no locks, the run goes without.
  if (flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(
        fmt::format("another run is using '{}'; end it, or choose another --out", path_.string()));
  }
}

CheckpointFolder::~CheckpointFolder() {
  try {
    std::filesystem::remove(path_ / kStateDraftFile);
    if (state_numbers(path_).empty()) {
      std::filesystem::remove(path_ / kJournalFile);
      std::filesystem::remove(path_);
      for (const std::filesystem::path& folder : made_folders_) {
        std::filesystem::remove(folder);
      }
    }
  } catch (const std::exception&) {
    // A folder that holds something else stays.
  }
}

std::optional<StoredCheckpoint> CheckpointFolder::latest() const {
  std::vector<std::string> faults;
  for (const std::uint64_t number : state_numbers(path_)) {
    try {
      StoredCheckpoint checkpoint(path_, number);
      for (const std::string& fault : faults) {
        Messages::warn(fmt::format("{}; the checkpoint at {} takes its place", fault,
                                   format_time(checkpoint.facts.at)));
      }
      return checkpoint;
    } catch (const RunError& error) {
      if (faults.empty() || faults.back() != error.what()) {
        faults.emplace_back(error.what());
      }
    }
  }
  if (!faults.empty()) {
    throw InputError(fmt::format("no checkpoint can be used: {}. Remove '{}' to start again",
                                 fmt::join(faults, "; "), path_.string()));
  }
  return std::nullopt;
}

void CheckpointFolder::return_to(const StoredCheckpoint& checkpoint) {
  last_number_ = checkpoint.number;
  for (const std::uint64_t number : state_numbers(path_)) {
    if (number > last_number_) {
      std::filesystem::remove(state_file(path_, number));
    }
  }
}

void CheckpointFolder::add(const CheckpointFacts& facts,
                           const std::function<void(RecordWriter&)>& fill) {
  RecordWriter draft(path_ / kStateDraftFile, sizeof(StateFileHeader));
  draft.add("fedsim " FEDSIM_VERSION);
  draft.add(to_wire(facts));
  fill(draft);
  const StateFileHeader header{.records = draft.mark()};
  draft.set_header({reinterpret_cast<const char*>(&header), sizeof header});
  draft.sync();
  rename(path_ / kStateDraftFile, state_file(path_, ++last_number_));
  sync_to_disk(path_);
  for (const std::filesystem::path& folder : std::exchange(made_folders_, {})) {
    sync_to_disk(folder / "..");
  }
  for (const std::uint64_t number : state_numbers(path_)) {
    if (number + 1 < last_number_) {
      std::filesystem::remove(state_file(path_, number));
    }
  }
}

}  // namespace fedsim
