#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "scenarios/model/routing/router_orders.hpp"
#include "scenarios/router_configs/parse/config_text.hpp"
#include "scenarios/router_configs/resolve/configured_link.hpp"

namespace fedsim {

/// By NodeId.
using RouterConfigs = std::vector<std::shared_ptr<const RouterConfig>>;

/// Its routers are nodes 0, 1, ... in order of name, and its links are links 0, 1, ...
struct ConfiguredNetwork {
  std::vector<std::string> names;
  std::vector<ConfiguredLink> links;  // Two routers may have several.
  RouterConfigs routers;              // With their sessions wired.
  RouterDrafts drafts;
  /// Each starts with its file and line. The summary of skipped lines, if any, is the last.
  std::vector<std::string> warnings;
};

/// Links routers by their subnets. The order of the texts does not matter. Throws InputError.
[[nodiscard]] ConfiguredNetwork build_configured_network(std::span<const ConfigText> texts,
                                                         const ConfigOptions& options);

/// Lines as typed after `configure terminal`.
struct TimedConfigLines {
  Time at{};
  NodeId router{};
  std::string text;
  std::string file;  // Where the text starts, for messages.
  std::size_t line = 0;
};

struct Reconfigurations {
  /// A Reconfigure for each entry, in the same order. One that mends a session, or changes who
  /// dials, is followed by another for the other end.
  std::vector<TimedOrder> orders;
  std::vector<std::string> warnings;
};

/// Applies entries, which are in order of time. Call it once, when `routers` is otherwise complete:
/// it appends the neighbours that come later, shut down, and wires them. What the caller has
/// changed in a loaded router stays, unless lines change the same thing. A router past the end of
/// `drafts` starts from the text of write_frr_config. Throws InputError.
[[nodiscard]] Reconfigurations apply_config_lines(std::span<const TimedConfigLines> entries,
                                                  RouterConfigs& routers,
                                                  const RouterDrafts& drafts,
                                                  const ConfigOptions& options);

}  // namespace fedsim
