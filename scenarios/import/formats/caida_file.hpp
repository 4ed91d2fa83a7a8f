#pragma once

#include <string>
#include <string_view>

#include "scenarios/model/topology.hpp"
#include "scenarios/relationships/as_relationships.hpp"

namespace fedsim {

[[nodiscard]] bool starts_like_caida(std::string_view text);

/// Reads CAIDA's serial-1 or serial-2 format. Throws InputError.
[[nodiscard]] AsRelationships read_caida(std::string_view text, const std::string& file);

/// Reads the first three fields of a line. Throws InputError, without a place.
[[nodiscard]] Relationship parse_relationship(std::string_view first, std::string_view second,
                                              std::string_view kind);

/// A node `as<number>` for each AS, in order of number, and a link for each pair.
[[nodiscard]] Topology as_topology(const AsRelationships& relationships, const LinkSpec& defaults);

}  // namespace fedsim
