#pragma once

#include "scenarios/load/read/reading.hpp"
#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

/// Reads `radio`, if there is one, and adds those of its nodes that are not there yet.
void start_radio(const YamlNode& root, Reading& reading);
/// Adds the air links, once all flows are known.
void finish_radio(const YamlNode& root, Scenario& scenario);

}  // namespace fedsim
