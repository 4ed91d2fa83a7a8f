#pragma once

#include <map>
#include <string>
#include <vector>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

class GeneratorSettings;

struct GeneratorOption {
  std::string name;           // As on the command line, without the leading dashes.
  std::string default_value;  // Empty if the option does nothing unless given.
  std::string help;
  bool is_switch = false;  // It takes no value; any but an empty one turns it on.
};

/// Makes scenarios of one kind. The same options always give the same scenario.
struct Generator {
  std::string kind;
  std::string summary;
  std::vector<GeneratorOption> options;
  /// Adds nodes, links and flows to a scenario that already has its duration and seed.
  void (*build)(const GeneratorSettings&, Scenario&) = nullptr;
};

[[nodiscard]] const std::vector<Generator>& generators();

/// Options that are not given take their defaults. Throws InputError for an unknown option, a bad
/// value, or a network that would be too large.
[[nodiscard]] Scenario generate(const Generator& generator,
                                const std::map<std::string, std::string>& given_options);

}  // namespace fedsim
