#pragma once

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/routing/bgp_options.hpp"
#include "scenarios/load/routing/routing_source.hpp"

namespace fedsim {

extern const ValueKind kBgpKind;

/// Also refuses unknown keys, and keys that do not go together.
[[nodiscard]] BgpOptions read_bgp_options(const YamlNode& bgp);

/// Writes `bgp`, if there is one.
void write_bgp(const RoutingSource& source, const YamlMember& member);

}  // namespace fedsim
