#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Replaces a value of the scenario file, as `--set KEY=VALUE` does.
struct Override {
  std::string key;  // Dotted, such as `defaults.link.rate` or `flows.f1.payload`.
  std::string value;
  std::string origin;  // Names it in errors, such as `--duration`.
};

struct LoadedScenario {
  Scenario scenario;
  /// What was assumed where the input was silent, a sentence each.
  std::vector<std::string> assumptions;
};

/// Reads and validates a scenario, or a bare topology file, which gets default traffic.
/// Throws InputError.
[[nodiscard]] LoadedScenario load_scenario(const std::filesystem::path& file,
                                           const std::vector<Override>& overrides = {});

/// Writes YAML that needs no other file, and loads as exactly the same scenario.
void write_scenario(const Scenario& scenario, std::ostream& out);

}  // namespace fedsim
