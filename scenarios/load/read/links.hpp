#pragma once

#include "scenarios/load/read/reading.hpp"

namespace fedsim {

/// A link as far as it has been read. Thresholds remember their unit, which must be the queue's.
struct LinkSettings {
  LinkSpec link;
  bool mark_in_bytes = false;
  bool red_min_in_bytes = false;
  bool red_max_in_bytes = false;
};

/// Reads `defaults.link`.
[[nodiscard]] LinkSettings read_link_defaults(const YamlNode& map);

/// Applies overrides to the links that are there already, from a topology file or `bgp`, and adds
/// those of the list.
void read_links(const YamlNode& list, const LinkSettings& defaults, Reading& reading);

}  // namespace fedsim
