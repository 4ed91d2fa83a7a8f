#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

extern const ValueKind kAnnouncementKind;
extern const ValueKind kBeaconKind;

/// Every prefix that the scenario announces or withdraws.
[[nodiscard]] std::vector<Prefix> stated_prefixes(const YamlNode& root);

/// Reads `originate` and `beacons`.
void read_announcements(const YamlNode& bgp, RoutingDraft& draft);

/// Reads the value of `announce` or `withdraw`, and returns it as words.
std::string read_announcement_event(const YamlNode& value, Time at, bool is_announced,
                                    RoutingDraft& draft);

/// Warns of `withdraw` events for a prefix that none of their routers can have announced by then.
void warn_of_idle_withdrawals(RoutingDraft& draft);

}  // namespace fedsim
