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

ClearSession::Kind read_clear_kind(const YamlNode& soft) {
  using Kind = ClearSession::Kind;
  static constexpr std::array<std::string_view, 4> kWords{"false", "in", "out", "true"};
  static constexpr std::array kKinds{Kind::kHard, Kind::kSoftIn, Kind::kSoftOut, Kind::kSoft};
  return kKinds.at(read_choice(soft, kWords));
}

/// Each `read_` function carries out one kind of event, and returns its value as words.
class EventReader {
 public:
  explicit EventReader(RoutingDraft& draft)
      : draft_(draft), links_(draft.scenario.links, draft.scenario.links.size()) {}

  void read(const YamlNode& entry) {
    allow_only_keys(entry, {"at", "link_down", "link_up", "router_down", "router_up", "announce",
                            "withdraw", "clear", "configure"});
    at_ = read_time(entry.member("at"));
    if (entry.children.size() != 2) {
      entry.fail("an event has 'at' and one action, as in {at: 20s, link_down: [a, b]}");
    }
    draft_.count_orders(1, entry);
    const YamlNode& action = entry.children[entry.children.front().key == "at" ? 1 : 0];
    const std::string words = read_action(action);
    if (draft_.falls_in_run(at_)) {
      draft_.spec.events.push_back({at_, action.key + " " + words});
    }
  }

 private:
  std::string read_action(const YamlNode& action) {
    if (action.key.starts_with("link_")) {
      return read_link_event(action, action.key == "link_up");
    }
    if (action.key.starts_with("router_")) {
      draft_.spec.orders.push_back(
          {at_, draft_.reading.node_named(action), SwitchPower{action.key == "router_up"}});
      return action.text;
    }
    draft_.require_bgp(action);
    if (action.key == "clear") {
      return read_clear(action);
    }
    if (action.key == "configure") {
      return read_configure(action);
    }
    return read_announcement_event(action, at_, action.key == "announce", draft_);
  }

  std::string read_link_event(const YamlNode& value, bool is_up) {
    const std::vector<YamlNode> parts =
        value.tuple(2, 3, "[a, b], or [a, b, 0] for the first of parallel links");
    const NodeId a = draft_.reading.node_named(parts[0]);
    std::span<const std::uint32_t> links = links_.between(a, draft_.reading.node_named(parts[1]));
    if (links.empty()) {
      value.fail(fmt::format("there is no link between '{}' and '{}'", printable(parts[0].text),
                             printable(parts[1].text)));
    }
    std::string words = parts[0].text + " " + parts[1].text;
    if (parts.size() == 3) {
      links = links.subspan(read_count_within(parts[2], 0, links.size() - 1), 1);
      words += " " + parts[2].text;
    }
    draft_.count_orders(links.size() - 1, value);
    for (const std::uint32_t link : links) {
      draft_.spec.link_events.push_back({at_, link, is_up});
    }
    return words;
  }

  std::string read_clear(const YamlNode& value) {
    allow_only_keys(value, {"router", "neighbor", "soft"});
    const NodeId router = draft_.speaker_named(value.member("router"));
    const YamlNode* soft = value.find("soft");
    const auto kind = soft != nullptr ? read_clear_kind(*soft) : ClearSession::Kind::kHard;
    std::string words = draft_.name_of(router);
    if (const YamlNode* neighbor = value.find("neighbor")) {
      for (const std::uint32_t place : sessions_with(*neighbor, router)) {
        draft_.spec.orders.push_back({at_, router, ClearSession{place, kind}});
      }
      words += " " + neighbor->text;
    } else {
      draft_.spec.orders.push_back({at_, router, ClearSession{.kind = kind}});
    }
    return words + (kind == ClearSession::Kind::kHard ? "" : " soft");
  }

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

  std::string read_configure(const YamlNode& value) {
    allow_only_keys(value, {"router", "lines"});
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
    return draft_.name_of(router);
  }

  RoutingDraft& draft_;
  LinkIndex links_;
  Time at_{};
};

}  // namespace

void read_events(const YamlNode& root, RoutingDraft& draft) {
  EventReader reader(draft);
  for_each_in(root, "events", [&reader](const YamlNode& entry) { reader.read(entry); });
}

}  // namespace fedsim
