#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kLinkStateKind;

/// The first step, before `nodes` and `links` are read: `bgp` may make some of them.
void start_routing(const YamlNode& root, const LinkSpec& link_defaults, RoutingDraft& draft);

/// The last step, after the flows. Returns null if the scenario has no key for routing.
[[nodiscard]] std::shared_ptr<const RoutingSpec> finish_routing(const YamlNode& root,
                                                                RoutingDraft& draft);

}  // namespace fedsim
