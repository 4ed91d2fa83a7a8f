#pragma once

#include "scenarios/import/draft/topology_draft.hpp"
#include "scenarios/import/syntax/xml_file.hpp"

namespace fedsim {

[[nodiscard]] TopologyDraft read_graphml(const XmlFile& xml);
[[nodiscard]] TopologyDraft read_sndlib_xml(const XmlFile& xml);

}  // namespace fedsim
