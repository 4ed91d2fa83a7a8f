#pragma once

#include "scenarios/load/read/flow_list.hpp"

namespace fedsim {

/// Reads the top-level `flows`: a CSV file, or a list of flows and of such files.
void read_flows(const YamlNode& value, FlowList& flows);

}  // namespace fedsim
