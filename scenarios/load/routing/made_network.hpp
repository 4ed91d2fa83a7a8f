#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kRelationshipsKind;
extern const ValueKind kConfigsKind;

/// Reads `bgp.relationships` or `bgp.configs`. Gives the scenario their routers and links, unless
/// it has AS routers of its own. Its `nodes` and `links` are not read yet.
void make_bgp_network(const YamlNode& root, const LinkSpec& link_defaults, RoutingDraft& draft);

}  // namespace fedsim
