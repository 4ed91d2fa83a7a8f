#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kRouterChoiceKind;
extern const ValueKind kShownTablesKind;

/// Reads what is to be recorded of the routers: `log`, `mrt` and `show`.
void read_routing_records(const YamlNode& bgp, RoutingDraft& draft);

}  // namespace fedsim
