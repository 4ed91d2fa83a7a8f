#include "scenarios/load/routing/routing_draft.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/text/printable.hpp"

namespace fedsim {

void RoutingDraft::require_bgp(const YamlNode& member) const {
  if (routers.empty()) {
    member.fail("needs BGP, and the scenario has no 'bgp' key");
  }
}

NodeId RoutingDraft::speaker_named(const YamlNode& name) const {
  const NodeId node = reading.node_named(name);
  if (!speaks_bgp(node)) {
    name.fail(fmt::format("'{}' does not speak BGP", printable(name.text)));
  }
  return node;
}

std::vector<NodeId> RoutingDraft::announcers_of(AsNumber as) {
  if (speakers_by_as.empty()) {
    for (std::size_t node = 0; node < routers.size(); ++node) {
      if (speaks_bgp(id_at<NodeId>(node))) {
        speakers_by_as.emplace_back(routers[node]->as_number, id_at<NodeId>(node));
      }
    }
    std::ranges::sort(speakers_by_as);
  }
  std::vector<NodeId> all;
  std::vector<NodeId> borders;
  for (auto speaker = std::ranges::lower_bound(speakers_by_as, std::pair(as, NodeId{}));
       speaker != speakers_by_as.end() && speaker->first == as; ++speaker) {
    all.push_back(speaker->second);
    if (std::ranges::any_of(
            routers[index(speaker->second)]->neighbors,
            [as](const NeighborConfig& neighbor) { return neighbor.remote_as != as; })) {
      borders.push_back(speaker->second);
    }
  }
  return borders.empty() ? all : borders;
}

bool RoutingDraft::falls_in_run(Time at) {
  late_entries += at < scenario.duration ? 0 : 1;
  return at < scenario.duration;
}

void RoutingDraft::count_orders(std::size_t more, const YamlNode& entry) {
  stated_orders += more;
  if (stated_orders > kMostStatedOrders) {
    entry.fail(fmt::format("more than {} events, announcements and views in all, the limit",
                           kMostStatedOrders));
  }
}

void RoutingDraft::originate(Time at, const std::vector<NodeId>& announcers, Originate order) {
  for (const NodeId router : announcers) {
    spec.orders.push_back({at, router, order});
  }
}

void for_each_in(const YamlNode& map, std::string_view key,
                 const std::function<void(YamlNode&)>& visit) {
  if (const YamlNode* list = map.find(key); list != nullptr && !list->is_null()) {
    list->for_each_entry(visit);
  }
}

std::string read_config_lines(const YamlNode& value) {
  if (!value.is_list()) {
    return value.scalar();
  }
  std::string text;
  value.for_each_entry([&text](const YamlNode& line) {
    // A bare `!` is a tag to YAML, and leaves nothing.
    text.append(line.is_null() ? "" : line.scalar()).append("\n");
  });
  return text;
}

}  // namespace fedsim
