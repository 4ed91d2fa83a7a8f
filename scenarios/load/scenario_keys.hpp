#pragma once

#include <string>

#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Reads the single values at the top level, and refuses unknown keys there.
void read_run_settings(const YamlNode& root, Scenario& scenario);
void allow_only_defaults_keys(const YamlNode& defaults);

/// The text of scenario.schema.json, from the tables of keys.
[[nodiscard]] std::string scenario_schema();

}  // namespace fedsim
