#include "scenarios/load/routing/events.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "scenarios/load/read/link_index.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/load/routing/announcements.hpp"

namespace fedsim {
namespace {

constexpr ValueKind kSoftClearKind{"", R"("enum": ["in", "out", true, false, "true", "false"])"};

constexpr auto kClearKeys = std::to_array<PlainKey>({
    {"router", "Whose sessions.", kinds::kName.required()},
    {"neighbor", "A name or an address. By default, all.", kinds::kName},
    {"soft", "Refreshes routes instead of closing the sessions; true for both ways.",
     kSoftClearKind.usually("false")},
});

constexpr auto kConfigureKeys = std::to_array<PlainKey>({
    {"router", "Whose configuration.", kinds::kName.required()},
    {"lines", "A block or list of lines, as typed after configure terminal.",
     kConfigLinesKind.required()},
});

ClearSession::Kind read_clear_kind(const YamlNode& soft) {
  using Kind = ClearSession::Kind;
  static constexpr std::array<std::string_view, 4> kWords{"false", "in", "out", "true"};
  static constexpr std::array kKinds{Kind::kHard, Kind::kSoftIn, Kind::kSoftOut, Kind::kSoft};
  return kKinds.at(read_choice(soft, kWords));
}

/// Each `read_` function carries out one kind of event, and keeps its value as words.
class EventReader {
 public:
  explicit EventReader(RoutingDraft& draft)
      : draft_(draft), links_(draft.scenario.links, draft.scenario.links.size()) {}

  void read(const YamlNode& entry);

  void read_power_event(const YamlNode& value, bool is_on) {
    draft_.spec.orders.push_back({at_, draft_.reading.node_named(value), SwitchPower{is_on}});
    words_ = value.text;
  }

  void read_announcement(const YamlNode& value, bool is_announced) {
    draft_.require_bgp(value);
    words_ = read_announcement_event(value, at_, is_announced, draft_);
  }

  void read_link_event(const YamlNode& value, bool is_up) {
    const std::vector<YamlNode> parts =
        value.tuple(2, 3, "[a, b], or [a, b, 0] for the first of parallel links");
    const NodeId a = draft_.reading.node_named(parts[0]);
    std::span<const std::uint32_t> links = links_.between(a, draft_.reading.node_named(parts[1]));
    if (links.empty()) {
      value.fail(fmt::format("there is no link between '{}' and '{}'", printable(parts[0].text),
                             printable(parts[1].text)));
    }
    words_ = parts[0].text + " " + parts[1].text;
    if (parts.size() == 3) {
      links = links.subspan(read_count_within(parts[2], 0, links.size() - 1), 1);
      words_ += " " + parts[2].text;
    }
    draft_.count_orders(links.size() - 1, value);
    for (const std::uint32_t link : links) {
      draft_.spec.link_events.push_back({at_, link, is_up});
    }
  }

  void read_clear(const YamlNode& value) {
    draft_.require_bgp(value);
    allow_only_keys(value, kClearKeys);
    const NodeId router = draft_.speaker_named(value.member("router"));
    const YamlNode* soft = value.find("soft");
    const auto kind = soft != nullptr ? read_clear_kind(*soft) : ClearSession::Kind::kHard;
    words_ = draft_.name_of(router);
    if (const YamlNode* neighbor = value.find("neighbor")) {
      for (const std::uint32_t place : sessions_with(*neighbor, router)) {
        draft_.spec.orders.push_back({at_, router, ClearSession{place, kind}});
      }
      words_ += " " + neighbor->text;
    } else {
      draft_.spec.orders.push_back({at_, router, ClearSession{.kind = kind}});
    }
    words_ += kind == ClearSession::Kind::kHard ? "" : " soft";
  }

  void read_configure(const YamlNode& value) {
    draft_.require_bgp(value);
    allow_only_keys(value, kConfigureKeys);
    const NodeId router = draft_.reading.node_named(value.member("router"));
    const YamlNode& lines = value.member("lines");
    Place start = lines.place;
    if (lines.is_list() && !lines.children.empty()) {
      start = lines.children.front().place;
    } else if (start.line > 0 && lines.text.ends_with('\n')) {
      ++start.line;  // A block of text starts below its key.
    }
    draft_.config_lines.push_back(
        {at_, router, read_config_lines(lines), *start.source, start.line});
    words_ = draft_.name_of(router);
  }

 private:
  /// A name stands for all sessions with that router.
  [[nodiscard]] std::vector<std::uint32_t> sessions_with(const YamlNode& neighbor,
                                                         NodeId router) const {
    const std::vector<NeighborConfig>& neighbors = draft_.routers[index(router)]->neighbors;
    const std::optional<Address> address = parse_address(neighbor.scalar());
    std::vector<std::uint32_t> places;
    std::vector<std::string_view> known;
    for (std::uint32_t place = 0; place < neighbors.size(); ++place) {
      const NodeId peer = neighbors[place].peer;
      if (peer != kNoNode) {
        known.emplace_back(draft_.name_of(peer));
      }
      if (neighbors[place].address == address ||
          (peer != kNoNode && known.back() == neighbor.text)) {
        places.push_back(place);
      }
    }
    if (places.empty()) {
      neighbor.fail(fmt::format("'{}' has no BGP neighbour '{}'{}",
                                printable(draft_.name_of(router)), printable(neighbor.text),
                                did_you_mean(neighbor.text, known)));
    }
    return places;
  }

  RoutingDraft& draft_;
  LinkIndex links_;
  Time at_{};
  std::string words_;
};

constexpr ValueKind kLinkChoiceKind{
    "link_choice",
    R"("type": "array", "minItems": 2, "maxItems": 3, "items": [@, @, @])",
    {&kinds::kName, &kinds::kName, &kinds::kCount}};

constexpr auto kEventKeys = std::to_array<Key<EventReader>>({
    {"at", "When it happens.", kinds::kTime.required()},
    {"link_down", "[a, b] for all links between the two; [a, b, 0] for the first alone.",
     kLinkChoiceKind, [](auto& event, auto& value) { event.read_link_event(value, false); }},
    {"link_up", "As link_down.", kLinkChoiceKind,
     [](auto& event, auto& value) { event.read_link_event(value, true); }},
    {"router_down", "Switches a node off, with all its links.", kinds::kName,
     [](auto& event, auto& value) { event.read_power_event(value, false); }},
    {"router_up", "Switches it on again.", kinds::kName,
     [](auto& event, auto& value) { event.read_power_event(value, true); }},
    {"announce", "Announces a prefix by BGP.", same_as(kAnnouncementKind),
     [](auto& event, auto& value) { event.read_announcement(value, true); }},
    {"withdraw", "Withdraws it.", same_as(kAnnouncementKind),
     [](auto& event, auto& value) { event.read_announcement(value, false); }},
    {"clear", "Resets BGP sessions.", map_of<kClearKeys>("clear"),
     [](auto& event, auto& value) { event.read_clear(value); }},
    {"configure", "Changes a router's configuration.", map_of<kConfigureKeys>("configure"),
     [](auto& event, auto& value) { event.read_configure(value); }},
});

void EventReader::read(const YamlNode& entry) {
  allow_only_keys(entry, kEventKeys);
  at_ = read_time(entry.member("at"));
  if (entry.children.size() != 2) {
    entry.fail("an event has 'at' and one action, as in {at: 20s, link_down: [a, b]}");
  }
  draft_.count_orders(1, entry);
  read_in_table_order(entry, kEventKeys, *this);
  if (draft_.falls_in_run(at_)) {
    const YamlNode& action = entry.children[entry.children.front().key == "at" ? 1 : 0];
    draft_.spec.events.push_back({at_, action.key + " " + words_});
  }
}

}  // namespace

constexpr ValueKind kEventKind =
    map_of<kEventKeys>("event", R"("type": "object", "minProperties": 2, "maxProperties": 2)");

void read_events(const YamlNode& root, RoutingDraft& draft) {
  EventReader reader(draft);
  for_each_in(root, "events", [&reader](const YamlNode& entry) { reader.read(entry); });
}

}  // namespace fedsim
