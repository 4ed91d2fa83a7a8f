#include "scenarios/load/routing/bgp_keys.hpp"

#include <fmt/core.h>

#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/load/routing/announcements.hpp"
#include "scenarios/load/routing/made_network.hpp"
#include "scenarios/load/routing/records.hpp"
#include "scenarios/load/routing/replays.hpp"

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

constexpr std::array<std::string_view, 2> kUnsupportedNames{"error", "skip"};
constexpr std::array<std::string_view, 2> kPolicyNames{"relationships", "shortest_path"};
constexpr std::array<std::string_view, 2> kKeepalivesNames{"resting", "all"};

constexpr auto kDampingKeys = std::to_array<Key<Damping>>({
    {"half_life", "Of a route's penalty.", kinds::kTime.usually("15min"),
     [](auto& d, auto& value) { d.half_life = read_bounded_time(value, 1s); }},
    {"reuse", "The penalty below which a route is released.",
     kinds::kCount.within(1, kHighestStatedPenalty).usually("750"),
     [](auto& d, auto& value) { read_count(d.reuse, value, 1, kHighestStatedPenalty); }},
    {"suppress", "The penalty above which it is suppressed.",
     kinds::kCount.within(1, kHighestStatedPenalty).usually("2000"),
     [](auto& d, auto& value) { read_count(d.suppress, value, 1, kHighestStatedPenalty); }},
    {"max_suppress", "The longest suppression. By default, four half-lives.", kinds::kTime,
     [](auto& d, auto& value) { d.longest = read_bounded_time(value, 1s); }},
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
    {"per_update", "For each message.", kinds::kTime.usually("0s"),
     [](auto& p, auto& value) {
       p.per_update = read_bounded_time(value, {}, kLongestStatedProcessing);
     }},
    {"per_prefix", "For each prefix in it.", kinds::kTime.usually("0s"),
     [](auto& p, auto& value) {
       p.per_prefix = read_bounded_time(value, {}, kLongestStatedProcessing);
     }},
    {"spread", "The time is drawn evenly within this share.", kinds::kFraction.usually("0"),
     [](auto& p, auto& value) { p.spread = value.parse(parse_fraction); }},
});

constexpr ValueKind kDampingMapKind = map_of<kDampingKeys>("damping");

constexpr auto kBgpKeys = std::to_array<Key<BgpOptions, RoutingSource>>({
    {"relationships", "A file in CAIDA's format, or a list of providers, customers and peers.",
     same_as(kRelationshipsKind), nullptr,
     [](auto& source, auto& out) {
       if (source.relationships) {
         write_relationship_list(source.relationships->pairs(), out);
       }
     }},
    {"configs", "A folder of router configurations, or a map from file names to texts.",
     same_as(kConfigsKind), nullptr,
     [](auto& source, auto& out) {
       if (!source.configs.empty()) {
         write_config_texts(source.configs, out);
       }
     }},
    {"originate", "Prefixes that are announced from the start.", list_of(kAnnouncementKind)},
    {"beacons", "Prefixes that are announced and withdrawn in turn.", list_of(kBeaconKind)},
    {"replay", "MRT files to play into routers.", list_of(kReplayKind)},
    {"log", "The routers whose received updates are logged: all, none or a list.",
     same_as(kRouterChoiceKind)},
    {"mrt", "The same, for MRT update dumps.", same_as(kRouterChoiceKind).usually("none")},
    {"show", "Routing tables at chosen times.", list_of(kShownTablesKind)},
    {"unsupported", "What a line of configs does that affects routing and is not supported.",
     one_of(kUnsupportedNames).usually("error"),
     [](auto& o, auto& value) {
       o.skips_unsupported = read_choice(value, kUnsupportedNames) == 1;
     }},
    {"policy", "shortest_path exports everything.", one_of(kPolicyNames).usually("relationships"),
     [](auto& o, auto& value) { o.follows_relationships = read_choice(value, kPolicyNames) == 0; }},
    {"stub_defaults", "An AS without customers gets a default route, and nothing else.",
     kinds::kFlag.usually("false"),
     [](auto& o, auto& value) { o.has_stub_defaults = read_flag(value); }},
    {"keepalives", "all sends them even where nothing could lose them.",
     one_of(kKeepalivesNames).usually("resting"),
     [](auto& o, auto& value) {
       o.sends_every_keepalive = read_choice(value, kKeepalivesNames) == 1;
     }},
    {"mrai", "The least time between announcements to an external neighbour.",
     kinds::kTime.usually("30s"),
     [](auto& o, auto& value) { o.mrai = read_bounded_time(value, {}); }},
    {"ibgp_mrai", "The same for an internal one.", kinds::kTime.usually("0s"),
     [](auto& o, auto& value) { o.ibgp_mrai = read_bounded_time(value, {}); }},
    {"keepalive", "Whole seconds; at most, and by default, a third of hold.", kinds::kTime,
     [](auto& o, auto& value) { o.keepalive = read_whole_seconds(value, 1s); }},
    {"hold", "Whole seconds, at least 3; 0 for no keepalives.", kinds::kTime.usually("180s"),
     [](auto& o, auto& value) { o.hold = read_whole_seconds(value, {}); }},
    {"connect_retry", "Whole seconds between attempts to connect.", kinds::kTime.usually("120s"),
     [](auto& o, auto& value) { o.connect_retry = read_whole_seconds(value, 1s); }},
    {"damping", "Route flap damping: true, or its settings.",
     if_map(kDampingMapKind, kinds::kFlag).usually("false"), read_damping_option},
    {"delay_withdrawals", "Withdrawals wait for the MRAI too.", kinds::kFlag.usually("false"),
     [](auto& o, auto& value) { o.delays_withdrawals = read_flag(value); }},
    {"fast_failover", "A direct external session ends when its link's failure is detected.",
     kinds::kFlag.usually("true"),
     [](auto& o, auto& value) { o.has_fast_failover = read_flag(value); }},
    {"processing", "A router's time for an UPDATE.", map_of<kProcessingKeys>("processing"),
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

}  // namespace

constexpr ValueKind kBgpKind = map_of<kBgpKeys>("bgp");

BgpOptions read_bgp_options(const YamlNode& bgp) {
  BgpOptions options;
  read_keys(bgp, kBgpKeys, options);
  complete_hold_timers(options, bgp);
  check_network_keys(options, bgp);
  return options;
}

void write_bgp(const RoutingSource& source, const YamlMember& member) {
  const bool has_network = source.relationships || !source.configs.empty();
  if (has_network || !source.bgp_members.empty()) {
    YamlOutput& out = member.below() << source.bgp_members << (has_network ? "\n  " : "");
    write_keys<kBgpKeys>(source, out, "\n  ");
  }
}

}  // namespace fedsim
