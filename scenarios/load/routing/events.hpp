#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kEventKind;

/// Reads `events`. Those past the end of the run are checked too, and dropped later.
void read_events(const YamlNode& root, RoutingDraft& draft);

}  // namespace fedsim
