#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/load/read/override.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct LoadedScenario {
  Scenario scenario;
  /// What was assumed where the input was silent, a sentence each.
  std::vector<std::string> assumptions;
  /// What routers would accept in their configurations, but may not be meant.
  std::vector<std::string> warnings;
};

/// Reads and validates a scenario, or a bare topology file, which gets default traffic.
/// Throws InputError.
[[nodiscard]] LoadedScenario load_scenario(const std::filesystem::path& file,
                                           const std::vector<Override>& overrides = {});

/// Gives a scenario that has its network and flows the routing of a YAML text with the keys `bgp`,
/// `igp` or `events`. Throws InputError.
[[nodiscard]] Scenario with_routing(Scenario scenario, std::string_view keys);

/// Writes YAML that loads as exactly the same scenario. It needs no other file, except for those of
/// MRT replays.
void write_scenario(const Scenario& scenario, std::ostream& out);

}  // namespace fedsim
