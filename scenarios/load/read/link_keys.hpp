#pragma once

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A link as far as it has been read. Thresholds remember their unit, which must be the queue's.
struct LinkSettings {
  LinkSpec link;
  bool mark_in_bytes = false;
  bool red_min_in_bytes = false;
  bool red_max_in_bytes = false;
};

extern const ValueKind kLinkKind;
extern const ValueKind kLinkDefaultsKind;

/// Reads the keys that a link shares with `defaults.link`.
void read_link_setting_keys(const YamlNode& map, LinkSettings& settings);
/// The same for an entry of `links`, whose ends are left to the caller.
void read_link_keys(const YamlNode& entry, LinkSettings& settings);

void write_link_defaults(const LinkSpec& defaults, YamlOutput& out);
/// Of the first `implied_links`, it lists only those that differ from the defaults.
void write_links(const Scenario& scenario, const LinkSpec& defaults, std::size_t implied_links,
                 const YamlMember& member);

}  // namespace fedsim
