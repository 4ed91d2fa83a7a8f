#pragma once

#include <functional>

#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {

using PeerChoice = std::function<void(PeerOptions&)>;

template <class Value>
[[nodiscard]] PeerChoice setting_to(Value NeighborSettings::*setting, Value value) {
  return [setting, value](PeerOptions& options) { options.settings.*setting = value; };
}

// Each reads the values of one `neighbor` command.
[[nodiscard]] PeerChoice choose_shutdown(ConfigLine& line);
[[nodiscard]] PeerChoice choose_update_source(ConfigLine& line);
[[nodiscard]] PeerChoice choose_password(ConfigLine& line);
[[nodiscard]] PeerChoice choose_hops(ConfigLine& line);
[[nodiscard]] PeerChoice choose_timers(ConfigLine& line);
[[nodiscard]] PeerChoice choose_connect_retry(ConfigLine& line);
[[nodiscard]] PeerChoice choose_mrai(ConfigLine& line);
[[nodiscard]] PeerChoice choose_weight(ConfigLine& line);
[[nodiscard]] PeerChoice choose_prefix_limit(ConfigLine& line);
[[nodiscard]] PeerChoice choose_local_as(ConfigLine& line);
[[nodiscard]] PeerChoice choose_own_as_allowed(ConfigLine& line);
[[nodiscard]] PeerChoice choose_own_next_hop(ConfigLine& line);
[[nodiscard]] PeerChoice choose_private_as(ConfigLine& line);
[[nodiscard]] PeerChoice choose_default_route(ConfigLine& line);
[[nodiscard]] PeerChoice choose_unsuppress_map(ConfigLine& line);
[[nodiscard]] PeerChoice choose_unchanged_attributes(ConfigLine& line);

/// Stands for a password that IOS has stored in its own cipher. It fits any other.
inline constexpr std::string_view kHiddenPassword = " ";

}  // namespace fedsim
