#include "scenarios/load/routing/bgp_options.hpp"

#include <map>
#include <utility>

namespace fedsim {
namespace {

std::shared_ptr<const NeighborSettings> with_stated_timers(NeighborSettings settings,
                                                           const BgpOptions& options,
                                                           bool is_internal) {
  settings.mrai = (is_internal ? options.ibgp_mrai : options.mrai).value_or(settings.mrai);
  settings.keepalive = options.keepalive.value_or(settings.keepalive);
  settings.hold = options.hold.value_or(settings.hold);
  settings.connect_retry = options.connect_retry.value_or(settings.connect_retry);
  return std::make_shared<const NeighborSettings>(std::move(settings));
}

}  // namespace

void apply_bgp_options(const BgpOptions& options, OpenRouterConfigs& routers) {
  using Settings = std::shared_ptr<const NeighborSettings>;
  std::map<std::pair<Settings, bool>, Settings> changed;
  const bool states_timers =
      options.mrai || options.ibgp_mrai || options.hold || options.connect_retry;
  for (const auto& router : routers) {
    if (router == nullptr || router->as_number == 0) {
      continue;
    }
    if (options.states_damping) {
      router->damping = options.damping;
    }
    router->delays_withdrawals = options.delays_withdrawals.value_or(router->delays_withdrawals);
    router->has_fast_external_failover =
        options.has_fast_failover.value_or(router->has_fast_external_failover);
    router->processing = options.processing.value_or(router->processing);
    if (!states_timers) {
      continue;
    }
    for (NeighborConfig& neighbor : router->neighbors) {
      const bool is_internal = neighbor.remote_as == router->as_number;
      Settings& settings = changed[{neighbor.settings, is_internal}];
      if (settings == nullptr) {
        settings = with_stated_timers(*neighbor.settings, options, is_internal);
      }
      neighbor.settings = settings;
    }
  }
}

}  // namespace fedsim
