#pragma once

#include "scenarios/load/read/flow_list.hpp"

namespace fedsim {

extern const ValueKind kProgramKind;

/// Reads `programs`, and adds a flow for each pair of their hosts. It comes after all other flows.
void read_programs(const YamlNode& list, FlowList& flows);

void write_programs(const Scenario& scenario, const YamlMember& member);

}  // namespace fedsim
