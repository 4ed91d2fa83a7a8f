#pragma once

#include "scenarios/load/read/flow_list.hpp"

namespace fedsim {

/// Reads the top-level `trace`: a CSV file, or a map of `file` and settings for its flows.
void read_trace(const YamlNode& value, FlowList& flows);

/// Reads the `trace` in the entry of a flow: a list of [start, bytes, response bytes].
void read_inline_trace(const YamlNode& list, const YamlNode& entry, FlowSettings& settings);

}  // namespace fedsim
