#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/reading.hpp"
#include "scenarios/load/routing/bgp_options.hpp"
#include "scenarios/load/routing/routing_source.hpp"

namespace fedsim {

/// Of events, flips of beacons, announcements and views, counted once for each router.
inline constexpr std::size_t kMostStatedOrders = 1'000'000;

/// A prefix that some routers of one AS announce, sooner or later.
struct AnnouncedPrefix {
  Prefix prefix;
  std::vector<NodeId> routers;
  bool is_from_start = false;
};

struct StatedWithdrawal {
  Time at{};
  AnnouncedPrefix what;
  std::string words;  // Such as `as7 10.0.0.0/24`.
};

/// The routing of a scenario so far, and what the readers of its keys share.
struct RoutingDraft {
  explicit RoutingDraft(Reading& shared) : reading(shared), scenario(shared.scenario) {}

  [[nodiscard]] const std::string& name_of(NodeId node) const {
    return scenario.nodes[index(node)].name;
  }
  [[nodiscard]] bool speaks_bgp(NodeId node) const {
    return index(node) < routers.size() && routers[index(node)] != nullptr &&
           routers[index(node)]->as_number != 0;
  }
  /// Refuses a key that needs BGP, if there is none.
  void require_bgp(const YamlNode& member) const;
  [[nodiscard]] NodeId speaker_named(const YamlNode& name) const;
  /// The routers that announce an AS's prefixes: those with external sessions, or else all.
  [[nodiscard]] std::vector<NodeId> announcers_of(AsNumber as);

  /// Whether the time is before the end of the run. Those that are not are counted, for a note.
  [[nodiscard]] bool falls_in_run(Time at);
  /// Refuses, at `entry`, more than kMostStatedOrders in all.
  void count_orders(std::size_t more, const YamlNode& entry);
  void originate(Time at, const std::vector<NodeId>& announcers, Originate order);

  Reading& reading;
  const Scenario& scenario;
  BgpOptions options;
  RoutingSource source;
  RoutingSpec spec;  // Without its routers and source, and not yet in order.
  /// Hosts have none until they are attached.
  OpenRouterConfigs routers;
  RouterDrafts configured_drafts;
  ConfigOptions config_options;
  std::vector<TimedConfigLines> config_lines;
  std::vector<AnnouncedPrefix> announcements;
  std::vector<StatedWithdrawal> withdrawals;  // Of events.
  std::size_t late_entries = 0;
  std::size_t stated_orders = 0;
  std::vector<std::pair<AsNumber, NodeId>> speakers_by_as;  // Made when first needed.
};

/// Visits the entries of the member, if the map has it.
void for_each_in(const YamlNode& map, std::string_view key,
                 const std::function<void(YamlNode&)>& visit);

inline constexpr ValueKind kConfigLinesKind{
    "config_lines", R"("type": ["string", "number", "boolean", "array"], )"
                    R"("items": {"type": ["string", "number", "boolean", "null"]})"};
/// One text, or a list of lines.
[[nodiscard]] std::string read_config_lines(const YamlNode& value);

}  // namespace fedsim
