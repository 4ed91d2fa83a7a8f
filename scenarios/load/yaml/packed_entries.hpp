#pragma once

#include <functional>

#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

/// Adds an entry to the end of a list, in a form about as small as its text.
void append_packed(YamlNode& list, const YamlNode& entry);

/// Visits the entries in a node of kind kPackedEntries.
void visit_packed_entries(const YamlNode& packed, const std::function<void(YamlNode&)>& visit);

}  // namespace fedsim
