#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "common/units/time.hpp"
#include "coordinator/store/record_file.hpp"

namespace fedsim {

/// What it took to simulate up to a checkpoint.
struct TimeSpent {
  double simulation_s = 0;
  double critical_path_s = 0;

  void serialize(auto& archive) { archive(simulation_s, critical_path_s); }
};

struct CheckpointFacts {
  Time at{};
  Time period{};  // Zero if checkpoints are written only after a signal.
  RecordMark journal;
  TimeSpent spent;

  void serialize(auto& archive) { archive(at, period, journal, spent); }
};

/// A checkpoint whose checksums are right, ready to be read from the first record.
struct StoredCheckpoint {
  /// Changes no file. Throws RunError if one is damaged, or of a later format.
  StoredCheckpoint(const std::filesystem::path& folder, std::uint64_t state_number);

  std::uint64_t number;
  /// Of an earlier format, which holds the state of another engine. Only the facts and the
  /// journal's first record can be read.
  bool is_outdated = false;
  CheckpointFacts facts;
  RecordReader state;
  RecordReader journal;
};

/// The checkpoints in a result folder: a journal that only grows, and the last two states.
class CheckpointFolder {
 public:
  /// Throws InputError if the folder cannot be made, or if another run is using it.
  explicit CheckpointFolder(const std::filesystem::path& result_folder);
  /// Without a state, it leaves nothing behind.
  ~CheckpointFolder();
  CheckpointFolder(const CheckpointFolder&) = delete;
  CheckpointFolder& operator=(const CheckpointFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// The newest that is whole, with a warning for each that is not. Throws InputError if there are
  /// only such.
  [[nodiscard]] std::optional<StoredCheckpoint> latest() const;
  /// Removes the states after that checkpoint, before the journal is cut back to it.
  void return_to(const StoredCheckpoint& checkpoint);
  /// Adds a state, whose records `fill` writes. The journal must be on the disk up to its mark.
  /// If anything throws, the earlier states are as they were.
  void add(const CheckpointFacts& facts, const std::function<void(RecordWriter&)>& fill);

 private:
  std::filesystem::path path_;
  std::vector<std::filesystem::path> made_folders_;  // From the inside out; until the first state.
  Descriptor lock_;
  std::uint64_t last_number_ = 0;
};

}  // namespace fedsim
