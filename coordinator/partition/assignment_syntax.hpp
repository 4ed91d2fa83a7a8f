#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace fedsim {

inline constexpr int kAssignmentFormat = 1;

/// What an assignment file says, before it is checked against a scenario.
struct AssignmentText {
  struct Entry {
    std::string node;
    std::string domain;
    std::size_t line = 0;
  };

  std::vector<Entry> entries;
  std::vector<std::string> domain_names;
};

/// Skips keys that it does not know. Throws InputError with file and line.
[[nodiscard]] AssignmentText parse_assignment(const std::string& json, const std::string& file);

}  // namespace fedsim
