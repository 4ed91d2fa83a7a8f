#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

namespace fedsim {

/// It rises whenever what a checkpoint holds does.
inline constexpr std::uint32_t kCheckpointFormat = 2;

/// In the result folder, until the results take its place.
inline constexpr std::string_view kCheckpointFolder = "checkpoints";
inline constexpr std::string_view kJournalFile = "journal";
/// A state file has this name until it is whole.
inline constexpr std::string_view kStateDraftFile = "state.part";

[[nodiscard]] std::filesystem::path state_file(const std::filesystem::path& folder,
                                               std::uint64_t number);
/// Of the state files in a checkpoint folder, the newest first. The folder need not exist.
[[nodiscard]] std::vector<std::uint64_t> state_numbers(const std::filesystem::path& folder);
/// Whether a path, counted from the result folder, is one that checkpoints use.
[[nodiscard]] bool is_checkpoint_path(const std::filesystem::path& path);

/// Returns once a file, or the names in a folder, are on the disk. Throws RunError.
void sync_to_disk(const std::filesystem::path& path);

}  // namespace fedsim
