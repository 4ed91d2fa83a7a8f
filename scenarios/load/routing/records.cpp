#include "scenarios/load/routing/records.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

/// Larger networks record only the routers that they name.
constexpr std::size_t kMostRoutersRecordedUnasked = 1000;

std::vector<NodeId> all_bgp_speakers(const RoutingDraft& draft) {
  std::vector<NodeId> speakers;
  for (std::size_t node = 0; node < draft.routers.size(); ++node) {
    if (draft.speaks_bgp(id_at<NodeId>(node))) {
      speakers.push_back(id_at<NodeId>(node));
    }
  }
  return speakers;
}

/// `all`, `none` or a list of names. The result is in order.
std::vector<NodeId> read_router_choice(const YamlNode& value, const RoutingDraft& draft) {
  if (!value.is_list()) {
    static constexpr std::array<std::string_view, 2> kWords{"all", "none"};
    if (draft.reading.node_names.find(value.scalar()) &&
        std::ranges::count(kWords, value.text) == 0) {
      return {draft.speaker_named(value)};
    }
    return read_choice(value, kWords) == 0 ? all_bgp_speakers(draft) : std::vector<NodeId>{};
  }
  std::vector<NodeId> chosen;
  value.for_each_entry([&](const YamlNode& name) { chosen.push_back(draft.speaker_named(name)); });
  std::ranges::sort(chosen);
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

struct ShownTables {
  const RoutingDraft& draft;
  Time at{};
  std::optional<std::vector<NodeId>> routers;
  TakeView view;
};

constexpr std::array<std::string_view, 2> kShownForms{"text", "mrt"};

constexpr auto kShownTablesKeys = std::to_array<Key<ShownTables>>({
    {"at", "By default, the end of the run.", kinds::kTime,
     [](auto& shown, auto& value) { shown.at = read_time(value); }},
    {"routers", "all, or a list.", same_as(kRouterChoiceKind).usually("all"),
     [](auto& shown, auto& value) { shown.routers = read_router_choice(value, shown.draft); }},
    {"format", "As show ip bgp prints it, or as an MRT dump.", one_of(kShownForms).usually("text"),
     [](auto& shown, auto& value) { read_enum(shown.view.form, value, kShownForms); }},
});

void read_shown_tables(const YamlNode& entry, RoutingDraft& draft) {
  allow_only_keys(entry, kShownTablesKeys);
  const Time end = draft.scenario.duration;
  ShownTables shown{draft, end};
  read_in_table_order(entry, kShownTablesKeys, shown);
  const Time at = shown.at == end ? end - Time{1} : shown.at;  // Nothing happens at the very end.
  const std::vector<NodeId> routers = shown.routers ? *shown.routers : all_bgp_speakers(draft);
  if (!shown.routers && routers.size() > kMostRoutersRecordedUnasked) {
    entry.fail(fmt::format("a network of {} routers needs 'routers' here", routers.size()));
  }
  draft.count_orders(routers.size(), entry);
  if (draft.falls_in_run(at)) {
    for (const NodeId router : routers) {
      draft.spec.orders.push_back({at, router, shown.view});
    }
  }
}

}  // namespace

constexpr ValueKind kRouterChoiceKind{
    "routers",
    R"("type": ["string", "number", "array"], "items": @, "examples": ["all", "none"])",
    {&kinds::kName}};
constexpr ValueKind kShownTablesKind = map_of<kShownTablesKeys>("show");

void read_routing_records(const YamlNode& bgp, RoutingDraft& draft) {
  if (const YamlNode* log = bgp.find("log")) {
    draft.spec.logged_routers = read_router_choice(*log, draft);
  } else if (std::vector<NodeId> all = all_bgp_speakers(draft);
             all.size() <= kMostRoutersRecordedUnasked) {
    draft.spec.logged_routers = std::move(all);
  } else {
    draft.reading.assumptions.push_back(fmt::format(
        "With more than {} routers, no updates are logged; `bgp.log` names routers to log.",
        kMostRoutersRecordedUnasked));
  }
  if (const YamlNode* mrt = bgp.find("mrt")) {
    draft.spec.dumped_routers = read_router_choice(*mrt, draft);
  }
  for_each_in(bgp, "show", [&draft](const YamlNode& entry) { read_shown_tables(entry, draft); });
}

}  // namespace fedsim
