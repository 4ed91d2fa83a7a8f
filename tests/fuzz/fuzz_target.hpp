#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tests/fuzz/seeds.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {

/// A parser under test. It starts no program, opens no socket, and keeps to its scratch folder.
struct FuzzTarget {
  std::string_view name;
  /// Patterns of source files, whose quoted words make the fuzzer's dictionary.
  std::string_view sources;
  /// The folder is the same for every input.
  void (*parse)(const std::string& input, ScratchFolder& folder);
  /// Valid inputs, beside those in tests/fuzz/seeds/NAME. May be null.
  Seeds (*more_seeds)() = nullptr;

  /// False after an InputError or a RunError. Any other exception is a finding, and passes through.
  bool accepts(const std::string& input, ScratchFolder& folder) const;
  [[nodiscard]] Seeds seeds() const;
};

using FuzzTargets = std::vector<FuzzTarget>;

[[nodiscard]] const FuzzTargets& fuzz_targets();

[[nodiscard]] FuzzTargets text_targets();
[[nodiscard]] FuzzTargets topology_targets();
[[nodiscard]] FuzzTargets scenario_targets();
[[nodiscard]] FuzzTargets routing_targets();
[[nodiscard]] FuzzTargets run_file_targets();
[[nodiscard]] FuzzTargets message_targets();

/// Makes a broken promise a finding.
void require_promise(bool is_kept, std::string_view promise);

}  // namespace fedsim::testing
