#pragma once

#include <string_view>

#include "scenarios/import/draft/topology_draft.hpp"

namespace fedsim {

// Each format has a test of how its text starts, and a reader, which throws InputError.

/// GraphML and SNDlib's XML, told apart by their root elements.
[[nodiscard]] bool starts_like_xml(std::string_view text);
[[nodiscard]] TopologyDraft read_xml_topology(const TopologyFile& file);

[[nodiscard]] bool starts_like_gml(std::string_view text);
[[nodiscard]] TopologyDraft read_gml(const TopologyFile& file);

/// Also true of GML, which has the same syntax.
[[nodiscard]] bool starts_like_dml(std::string_view text);
[[nodiscard]] TopologyDraft read_dml(const TopologyFile& file);

[[nodiscard]] bool starts_like_sndlib(std::string_view text);
[[nodiscard]] TopologyDraft read_sndlib(const TopologyFile& file);

[[nodiscard]] bool starts_like_brite(std::string_view text);
[[nodiscard]] TopologyDraft read_brite(const TopologyFile& file);

[[nodiscard]] bool starts_like_inet(std::string_view text);
[[nodiscard]] TopologyDraft read_inet(const TopologyFile& file);

[[nodiscard]] bool starts_like_orbis(std::string_view text);
[[nodiscard]] TopologyDraft read_orbis(const TopologyFile& file);

[[nodiscard]] bool starts_like_rocketfuel_map(std::string_view text);
[[nodiscard]] TopologyDraft read_rocketfuel_map(const TopologyFile& file);

/// Rocketfuel's lists of link weights or latencies.
[[nodiscard]] bool starts_like_rocketfuel_links(std::string_view text);
[[nodiscard]] TopologyDraft read_rocketfuel_links(const TopologyFile& file);

}  // namespace fedsim
