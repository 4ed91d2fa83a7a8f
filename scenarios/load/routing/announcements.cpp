#include "scenarios/load/routing/announcements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

struct BeaconTimes {
  Time start{};
  Time up{};
  Time down{};
};

constexpr auto kAnnouncementKeys = std::to_array<Key<BeaconTimes>>({
    {"router", "The router that announces it.", kinds::kName},
    {"as", "Instead of router: the AS whose border routers do.", kinds::kAsNumber},
    {"prefix", "An IPv4 prefix, such as 10.0.0.0/24.", kinds::kPrefix.required()},
});

constexpr auto kBeaconTimeKeys = std::to_array<Key<BeaconTimes>>({
    {"start", "The first announcement.", kinds::kTime.usually("0s"),
     [](auto& times, auto& value) { times.start = read_time(value); }},
    {"up", "How long it is announced.", kinds::kTime.required(),
     [](auto& times, auto& value) { times.up = read_time(value, 1ns); }},
    {"down", "How long it is withdrawn.", kinds::kTime.required(),
     [](auto& times, auto& value) { times.down = read_time(value, 1ns); }},
});

constexpr auto kBeaconKeys = joined_keys(kAnnouncementKeys, kBeaconTimeKeys);

constexpr std::string_view kRouterOrAs =
    R"("type": "object", "oneOf": [{"required": ["router"]}, {"required": ["as"]}])";

Prefix read_stated_prefix(const YamlNode& map) {
  const YamlNode& value = map.member("prefix");
  const std::optional<Prefix> prefix = parse_prefix(value.scalar());
  if (!prefix) {
    value.fail(
        fmt::format("'{}' is not an IPv4 prefix, such as 10.0.0.0/24", printable(value.text)));
  }
  if (parse_address(value.text.substr(0, value.text.find('/'))) != prefix->network) {
    value.fail(fmt::format("'{}' has bits set past its length; did you mean '{}'?",
                           printable(value.text), format_prefix(*prefix)));
  }
  return *prefix;
}

struct StatedAnnouncement {
  AnnouncedPrefix what;
  std::string words;  // Such as `as7 10.0.0.0/24`.
};

/// Reads `prefix`, and `router` or `as`.
StatedAnnouncement read_stated_announcement(const YamlNode& map, RoutingDraft& draft) {
  const Prefix prefix = read_stated_prefix(map);
  const YamlNode* router = map.find("router");
  const YamlNode* as = map.find("as");
  if ((router == nullptr) == (as == nullptr)) {
    map.fail("give either 'router' or 'as'");
  }
  if (router != nullptr) {
    return {{prefix, {draft.speaker_named(*router)}}, router->text + " " + format_prefix(prefix)};
  }
  AsNumber number = 0;
  read_count(number, *as, 1);
  std::vector<NodeId> routers = draft.announcers_of(number);
  if (routers.empty()) {
    as->fail(fmt::format("no router is in AS {}", number));
  }
  return {{prefix, std::move(routers)}, fmt::format("as{} {}", number, format_prefix(prefix))};
}

void read_beacon(const YamlNode& entry, RoutingDraft& draft) {
  allow_only_keys(entry, kBeaconKeys);
  auto [what, words] = read_stated_announcement(entry, draft);
  BeaconTimes times;
  read_in_table_order(entry, kBeaconTimeKeys, times);
  Time at = times.start;
  if (!draft.falls_in_run(at)) {
    return;
  }
  for (bool is_up = true; at < draft.scenario.duration; is_up = !is_up) {
    draft.count_orders(what.routers.size(), entry);
    draft.originate(at, what.routers, {what.prefix, is_up});
    draft.spec.events.push_back({at, (is_up ? "beacon_up " : "beacon_down ") + words});
    at += is_up ? times.up : times.down;
  }
  draft.announcements.push_back(std::move(what));
}

std::map<std::pair<NodeId, Prefix>, Time> first_announcement_times(const RoutingDraft& draft) {
  std::map<std::pair<NodeId, Prefix>, Time> times;
  for (const TimedOrder& timed : draft.spec.orders) {
    if (const auto* order = std::get_if<Originate>(&timed.order);
        order != nullptr && order->is_announced) {
      Time& first = times.try_emplace({timed.router, order->prefix}, timed.at).first->second;
      first = std::min(first, timed.at);
    }
  }
  return times;
}

/// What redistribution and later lines bring in is not known before the run.
bool may_announce_by_configuration(const RoutingDraft& draft, NodeId router, Prefix prefix) {
  const RouterConfig& config = *draft.routers[index(router)];
  return !config.into_bgp.empty() ||
         std::ranges::count(config.networks, prefix, &AnnouncedNetwork::prefix) > 0 ||
         std::ranges::count(draft.config_lines, router, &TimedConfigLines::router) > 0;
}

}  // namespace

constexpr ValueKind kAnnouncementKind = map_of<kAnnouncementKeys>("announcement", kRouterOrAs);
constexpr ValueKind kBeaconKind = map_of<kBeaconKeys>("beacon", kRouterOrAs);

std::vector<Prefix> stated_prefixes(const YamlNode& root) {
  std::vector<Prefix> prefixes;
  // What is missing is reported later, after any misspelt key.
  const auto add = [&prefixes](const YamlNode& map) {
    if (const auto prefix = parse_prefix(map.member_or_self("prefix").text)) {
      prefixes.push_back(*prefix);
    }
  };
  for_each_in(root.member("bgp"), "originate", add);
  for_each_in(root.member("bgp"), "beacons", add);
  for_each_in(root, "events", [&add](const YamlNode& event) {
    add(event.member_or_self("announce"));
    add(event.member_or_self("withdraw"));
  });
  return prefixes;
}

void read_announcements(const YamlNode& bgp, RoutingDraft& draft) {
  for_each_in(bgp, "originate", [&draft](const YamlNode& entry) {
    allow_only_keys(entry, kAnnouncementKeys);
    AnnouncedPrefix what = read_stated_announcement(entry, draft).what;
    what.is_from_start = true;
    draft.count_orders(what.routers.size(), entry);
    draft.originate({}, what.routers, {what.prefix});
    draft.announcements.push_back(std::move(what));
  });
  for_each_in(bgp, "beacons", [&draft](const YamlNode& entry) { read_beacon(entry, draft); });
}

std::string read_announcement_event(const YamlNode& value, Time at, bool is_announced,
                                    RoutingDraft& draft) {
  allow_only_keys(value, kAnnouncementKeys);
  auto [what, words] = read_stated_announcement(value, draft);
  draft.count_orders(what.routers.size() - 1, value);
  draft.originate(at, what.routers, {what.prefix, is_announced});
  if (at < draft.scenario.duration) {
    if (is_announced) {
      draft.announcements.push_back(std::move(what));
    } else {
      draft.withdrawals.push_back({at, std::move(what), words});
    }
  }
  return std::move(words);
}

void warn_of_idle_withdrawals(RoutingDraft& draft) {
  if (draft.withdrawals.empty()) {
    return;
  }
  const auto first_times = first_announcement_times(draft);
  std::vector<const StatedWithdrawal*> idle;
  for (const StatedWithdrawal& withdrawal : draft.withdrawals) {
    const auto may_announce = [&](NodeId router) {
      const auto first = first_times.find({router, withdrawal.what.prefix});
      return (first != first_times.end() && first->second <= withdrawal.at) ||
             may_announce_by_configuration(draft, router, withdrawal.what.prefix);
    };
    if (std::ranges::none_of(withdrawal.what.routers, may_announce)) {
      idle.push_back(&withdrawal);
    }
  }
  if (!idle.empty()) {
    draft.reading.warnings.push_back(fmt::format(
        "'withdraw {}' at {} changes nothing: the prefix has not been announced there{}",
        printable(idle.front()->words), format_time(idle.front()->at),
        idle.size() > 1 ? fmt::format(" ({} more like it)", idle.size() - 1) : ""));
  }
}

}  // namespace fedsim
