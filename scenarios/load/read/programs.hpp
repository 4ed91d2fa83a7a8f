#pragma once

#include "scenarios/load/read/flow_list.hpp"

namespace fedsim {

/// Reads `programs`, and adds a flow for each pair of their hosts. It comes after all other flows.
void read_programs(const YamlNode& list, FlowList& flows);

}  // namespace fedsim
