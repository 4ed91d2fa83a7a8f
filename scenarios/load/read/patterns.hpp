#pragma once

#include <span>

#include "scenarios/load/read/flow_list.hpp"
#include "scenarios/model/topology.hpp"

namespace fedsim {

extern const ValueKind kTrafficKind;

/// Reads the top-level `traffic`: one pattern, or a list of them.
void read_patterns(const YamlNode& value, std::span<const Demand> demands, FlowList& flows);

/// Gives a bare topology the pattern `{}`, and a duration to suit it unless `root` states one.
void add_default_traffic(const YamlNode& root, std::span<const Demand> demands, FlowList& flows);

}  // namespace fedsim
