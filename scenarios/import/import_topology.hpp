#pragma once

#include <filesystem>
#include <string_view>

#include "scenarios/model/topology.hpp"

namespace fedsim {

/// Whether decoded text is in one of the topology formats, as opposed to a scenario.
[[nodiscard]] bool is_topology(std::string_view text);

/// Reads the decoded text of `file`, in the format that its content shows. Links take from
/// `defaults` what the file does not say. Throws InputError.
[[nodiscard]] Topology import_topology(std::string_view text, const std::filesystem::path& file,
                                       const LinkSpec& defaults);

}  // namespace fedsim
