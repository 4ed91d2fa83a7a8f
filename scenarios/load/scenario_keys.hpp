#pragma once

#include "scenarios/load/keys/value_kind.hpp"
#include "scenarios/load/yaml/yaml_node.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A whole scenario. The test of the schema makes scenario.schema.json from it.
extern const ValueKind kScenarioKind;

/// Reads the single values at the top level, and refuses unknown keys there.
void read_run_settings(const YamlNode& root, Scenario& scenario);
void allow_only_defaults_keys(const YamlNode& defaults);

}  // namespace fedsim
