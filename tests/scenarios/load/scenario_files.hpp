#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "scenarios/load/load_scenario.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {

/// Two lines: a and b are linked, and c stands alone.
inline const std::string kSmallNetwork = "nodes: [a, b, c]\nlinks: [{between: [a, b]}]\n";

/// Loads text as the scenario s.yaml, with settings such as "seed=2".
class ScenarioFiles : public ScratchFolder {
 public:
  LoadedScenario load(std::string_view text, const std::vector<std::string>& settings = {}) {
    std::vector<Override> overrides;
    for (const std::string& setting : settings) {
      const std::size_t equals = setting.find('=');
      overrides.push_back({setting.substr(0, equals), setting.substr(equals + 1), "--set"});
    }
    return load_scenario(write("s.yaml", text), overrides);
  }

  void refuses(std::string_view text, std::string_view expected,
               const std::vector<std::string>& settings = {}) {
    check_refusal([&] { return load(text, settings); }, expected);
  }
};

}  // namespace fedsim::testing
