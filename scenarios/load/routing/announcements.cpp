#include "scenarios/load/routing/announcements.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "scenarios/load/read/keys.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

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
  allow_only_keys(entry, {"router", "as", "prefix", "start", "up", "down"});
  auto [what, words] = read_stated_announcement(entry, draft);
  const Time up = read_time(entry.member("up"), 1ns);
  const Time down = read_time(entry.member("down"), 1ns);
  const YamlNode* start = entry.find("start");
  Time at = start != nullptr ? read_time(*start) : Time{};
  if (!draft.falls_in_run(at)) {
    return;
  }
  for (bool is_up = true; at < draft.scenario.duration; is_up = !is_up) {
    draft.count_orders(what.routers.size(), entry);
    draft.originate(at, what.routers, {what.prefix, is_up});
    draft.spec.events.push_back({at, (is_up ? "beacon_up " : "beacon_down ") + words});
    at += is_up ? up : down;
  }
  draft.announcements.push_back(std::move(what));
}

}  // namespace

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
    allow_only_keys(entry, {"router", "as", "prefix"});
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
  allow_only_keys(value, {"router", "as", "prefix"});
  auto [what, words] = read_stated_announcement(value, draft);
  draft.count_orders(what.routers.size() - 1, value);
  draft.originate(at, what.routers, {what.prefix, is_announced});
  if (is_announced && at < draft.scenario.duration) {
    draft.announcements.push_back(std::move(what));
  }
  return std::move(words);
}

}  // namespace fedsim
