#pragma once

#include <optional>

#include "scenarios/relationships/as_routers.hpp"

namespace fedsim {

/// The members of `bgp` that are plain settings. Those that are empty leave the routers alone.
struct BgpOptions {
  bool skips_unsupported = false;
  bool follows_relationships = true;
  bool has_stub_defaults = false;
  bool sends_every_keepalive = false;

  std::optional<Time> mrai;
  std::optional<Time> ibgp_mrai;
  std::optional<Time> keepalive;
  std::optional<Time> hold;
  std::optional<Time> connect_retry;
  bool states_damping = false;
  std::optional<Damping> damping;
  std::optional<bool> delays_withdrawals;
  std::optional<bool> has_fast_failover;
  std::optional<ProcessingTime> processing;
};

/// Neighbours that shared their settings before share them afterwards.
void apply_bgp_options(const BgpOptions& options, OpenRouterConfigs& routers);

}  // namespace fedsim
