#include "scenarios/load/routing/bgp_options.hpp"

#include <fmt/core.h>
#include <map>
#include <utility>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/keys.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

/// The hold time of an OPEN is 16 bits of seconds, and 1 and 2 are not allowed.
constexpr Time kShortestStatedHold = 3s;
constexpr Time kLongestStatedTimer = 65535s;
constexpr int kKeepalivesPerStatedHold = 3;
constexpr Time kLongestStatedProcessing = 10s;
constexpr std::uint32_t kHighestStatedPenalty = 20'000;

Time read_bounded_time(const YamlNode& value, Time least, Time most = kLongestStatedTimer) {
  const Time time = read_time(value, least);
  if (time > most) {
    value.fail(fmt::format("must be at most {}", format_time(most)));
  }
  return time;
}

Time read_whole_seconds(const YamlNode& value, Time least) {
  const Time time = read_bounded_time(value, least);
  if (time % 1s != Time{}) {
    value.fail("must be whole seconds");
  }
  return time;
}

bool is_second_choice(const YamlNode& value, std::string_view first, std::string_view second) {
  return read_choice(value, std::array{first, second}) == 1;
}

constexpr auto kDampingKeys = std::to_array<Key<Damping>>({
    {"half_life", [](auto& d, auto& value) { d.half_life = read_bounded_time(value, 1s); }},
    {"reuse", [](auto& d, auto& value) { read_count(d.reuse, value, 1, kHighestStatedPenalty); }},
    {"suppress",
     [](auto& d, auto& value) { read_count(d.suppress, value, 1, kHighestStatedPenalty); }},
    {"max_suppress", [](auto& d, auto& value) { d.longest = read_bounded_time(value, 1s); }},
});

void read_damping_option(BgpOptions& options, const YamlNode& value) {
  options.states_damping = true;
  if (value.is_scalar()) {
    options.damping = read_flag(value) ? std::optional(Damping{}) : std::nullopt;
    return;
  }
  Damping& damping = options.damping.emplace();
  read_keys(value, kDampingKeys, damping);
  if (value.find("max_suppress") == nullptr) {
    damping.longest = 4 * damping.half_life;
  }
  if (damping.reuse >= damping.suppress) {
    value.fail(
        fmt::format("'reuse' ({}) must be below 'suppress' ({})", damping.reuse, damping.suppress));
  }
}

constexpr auto kProcessingKeys = std::to_array<Key<ProcessingTime>>({
    {"per_update",
     [](auto& p, auto& value) {
       p.per_update = read_bounded_time(value, {}, kLongestStatedProcessing);
     }},
    {"per_prefix",
     [](auto& p, auto& value) {
       p.per_prefix = read_bounded_time(value, {}, kLongestStatedProcessing);
     }},
    {"spread", [](auto& p, auto& value) { p.spread = value.parse(parse_fraction); }},
});

constexpr auto kBgpOptionKeys = std::to_array<Key<BgpOptions>>({
    {"unsupported",
     [](auto& o, auto& value) { o.skips_unsupported = is_second_choice(value, "error", "skip"); }},
    {"policy",
     [](auto& o, auto& value) {
       o.follows_relationships = !is_second_choice(value, "relationships", "shortest_path");
     }},
    {"stub_defaults", [](auto& o, auto& value) { o.has_stub_defaults = read_flag(value); }},
    {"keepalives",
     [](auto& o, auto& value) {
       o.sends_every_keepalive = is_second_choice(value, "resting", "all");
     }},
    {"mrai", [](auto& o, auto& value) { o.mrai = read_bounded_time(value, {}); }},
    {"ibgp_mrai", [](auto& o, auto& value) { o.ibgp_mrai = read_bounded_time(value, {}); }},
    {"keepalive", [](auto& o, auto& value) { o.keepalive = read_whole_seconds(value, 1s); }},
    {"hold", [](auto& o, auto& value) { o.hold = read_whole_seconds(value, {}); }},
    {"connect_retry",
     [](auto& o, auto& value) { o.connect_retry = read_whole_seconds(value, 1s); }},
    {"damping", read_damping_option},
    {"delay_withdrawals", [](auto& o, auto& value) { o.delays_withdrawals = read_flag(value); }},
    {"fast_failover", [](auto& o, auto& value) { o.has_fast_failover = read_flag(value); }},
    {"processing",
     [](auto& o, auto& value) { read_keys(value, kProcessingKeys, o.processing.emplace()); }},
});

/// Either of the two implies the other.
void complete_hold_timers(BgpOptions& options, const YamlNode& bgp) {
  if (!options.hold && !options.keepalive) {
    return;
  }
  const Time hold = options.hold.value_or(
      std::min(kLongestStatedTimer, kKeepalivesPerStatedHold * options.keepalive.value_or(Time{})));
  const Time keepalive = options.keepalive.value_or(
      std::chrono::floor<std::chrono::seconds>(hold / kKeepalivesPerStatedHold));
  if (hold > Time{} && hold < kShortestStatedHold) {
    bgp.member("hold").fail("must be at least 3s, or 0 for no keepalives");
  }
  if (kKeepalivesPerStatedHold * keepalive > hold) {
    bgp.member("keepalive")
        .fail(fmt::format("must be at most a third of 'hold' ({})", format_time(hold)));
  }
  options.hold = hold;
  options.keepalive = keepalive;
}

void check_network_keys(const BgpOptions& options, const YamlNode& bgp) {
  if (bgp.find("configs") != nullptr) {
    for (const std::string_view key : {"relationships", "policy", "stub_defaults"}) {
      if (const YamlNode* member = bgp.find(key)) {
        member->fail("does not go with 'configs', which hold their own policy");
      }
    }
    return;
  }
  if (const YamlNode* member = bgp.find("unsupported")) {
    member->fail("has no effect without 'configs'");
  }
  if (options.follows_relationships && bgp.find("relationships") == nullptr) {
    bgp.fail("needs 'relationships', 'configs' or 'policy: shortest_path'");
  }
  if (options.has_stub_defaults && !options.follows_relationships) {
    bgp.member("stub_defaults").fail("does not go with 'policy: shortest_path'");
  }
}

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

BgpOptions read_bgp_options(const YamlNode& bgp) {
  BgpOptions options;
  read_keys(bgp, kBgpOptionKeys, options,
            {"relationships", "configs", "originate", "beacons", "replay", "log", "mrt", "show"});
  complete_hold_timers(options, bgp);
  check_network_keys(options, bgp);
  return options;
}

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
