#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

// Large scenarios consist of lines such as `- {name: f1, between: [a, "b c"]}`, and yaml-cpp reads
// only a few megabytes a second. This reads just those lines, and only where YAML leaves no doubt.

/// Successive one-line entries with the same indentation.
struct EntryRun {
  std::string_view text;
  std::uint32_t first_line = 0;
  std::uint32_t line_count = 0;
  std::uint32_t outline_line = 0;  // Where its stand-in is.
};

/// A document with each run replaced by the one entry `- {}`. Only a full parser can tell whether
/// that line is an entry of a list, and not, say, part of a quoted text.
struct Outline {
  std::string text;
  std::vector<EntryRun> runs;

  /// The last run whose stand-in is on or above a line of the outline, or null.
  [[nodiscard]] const EntryRun* run_up_to(std::uint32_t outline_line) const;
  [[nodiscard]] std::uint32_t document_line(std::uint32_t outline_line) const;
};

[[nodiscard]] Outline outline_of(std::string_view document);

/// Visits the entries in a node of kind kOneLineEntries, which holds the text of a run.
void visit_one_line_entries(const YamlNode& run, const std::function<void(YamlNode&)>& visit);

/// Whether the text means itself without quotes, here as in any YAML parser.
[[nodiscard]] bool is_plain_scalar(std::string_view text);

}  // namespace fedsim
