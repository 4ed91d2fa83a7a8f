#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kReplayKind;

/// Reads the list `replay`, and returns it with each file named by its absolute path.
[[nodiscard]] YamlNode read_replays(const YamlNode& list, RoutingDraft& draft);

}  // namespace fedsim
