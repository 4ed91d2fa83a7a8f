#include "scenarios/load/routing/read_routing.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/units/quantities.hpp"
#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/load/routing/announcements.hpp"
#include "scenarios/load/routing/bgp_keys.hpp"
#include "scenarios/load/routing/end_points.hpp"
#include "scenarios/load/routing/events.hpp"
#include "scenarios/load/routing/made_network.hpp"
#include "scenarios/load/routing/records.hpp"
#include "scenarios/load/routing/replays.hpp"

namespace fedsim {
namespace {

constexpr Time kLongestLinkStateTimer = 1h;

Time read_link_state_timer(const YamlNode& value) {
  const Time time = read_time(value);
  if (time > kLongestLinkStateTimer) {
    value.fail("must be at most 1h");
  }
  return time;
}

constexpr auto kLinkStateKeys = std::to_array<Key<LinkStateTimers>>({
    {"detection", "Until the ends of a link notice a change.", kinds::kTime.usually("10ms"),
     [](auto& t, auto& value) { t.detection = read_link_state_timer(value); }},
    {"flooding", "In each router that passes the news on.", kinds::kTime.usually("1ms"),
     [](auto& t, auto& value) { t.flooding = read_link_state_timer(value); }},
    {"spf", "From the news to the new table.", kinds::kTime.usually("50ms"),
     [](auto& t, auto& value) { t.spf = read_link_state_timer(value); }},
});

AddressPool pool_beside_stated_prefixes(const YamlNode& root, const RoutingDraft& draft) {
  std::vector<Prefix> taken = stated_prefixes(root);
  for (const auto& [flow, address] : draft.source.stated_addresses) {
    taken.push_back({address, Prefix::kHostLength});
  }
  for (const auto& router : draft.routers) {
    std::ranges::transform(router->interfaces, std::back_inserter(taken), &Interface::subnet);
    std::ranges::transform(router->networks, std::back_inserter(taken), &AnnouncedNetwork::prefix);
    std::ranges::transform(router->aggregates, std::back_inserter(taken), &Aggregate::prefix);
  }
  return AddressPool(std::move(taken));
}

/// Adds the place to an error that has none.
void blaming(const YamlNode& node, const std::function<void()>& step) {
  try {
    step();
  } catch (const InputError& error) {
    node.fail(error.what());
  }
}

void make_as_routers(RoutingDraft& draft, AddressPool& pool) {
  if (std::ranges::none_of(draft.scenario.nodes, is_as_router)) {
    throw InputError("no node is a router; give those that are an 'as'");
  }
  const auto& relationships = draft.source.relationships;
  const AsRouterRules rules{
      relationships && draft.options.follows_relationships ? &*relationships : nullptr,
      draft.options.has_stub_defaults};
  draft.routers = configure_as_routers(draft.scenario, rules, pool, draft.reading.assumptions);
}

void read_bgp_and_events(const YamlNode& root, RoutingDraft& draft) {
  const YamlNode& bgp = root.member("bgp");
  AddressPool pool = pool_beside_stated_prefixes(root, draft);
  if (draft.source.configs.empty()) {
    blaming(bgp, [&] { make_as_routers(draft, pool); });
  }
  draft.routers.resize(draft.scenario.nodes.size());
  draft.spec.sends_every_keepalive = draft.options.sends_every_keepalive;
  apply_bgp_options(draft.options, draft.routers);
  read_announcements(bgp, draft);
  const auto keep_text = [&draft](const YamlNode& member) {
    draft.source.bgp_members += fmt::format("\n  {}:{}", member.key, stated_text(member, "  "));
  };
  for (const YamlNode& member : bgp.members()) {
    if (member.key == "replay" && !member.is_null()) {
      keep_text(read_replays(member, draft));
    } else if (member.key != "relationships" && member.key != "configs" && !member.is_null()) {
      keep_text(member);
    }
  }
  read_events(root, draft);
  blaming(bgp, [&] { address_end_points(draft, pool); });
  warn_of_idle_withdrawals(draft);

  draft.spec.routers.assign(draft.routers.begin(), draft.routers.end());
  if (!draft.config_lines.empty()) {
    std::ranges::stable_sort(draft.config_lines, {}, &TimedConfigLines::at);
    Reconfigurations changes = apply_config_lines(draft.config_lines, draft.spec.routers,
                                                  draft.configured_drafts, draft.config_options);
    std::ranges::move(changes.orders, std::back_inserter(draft.spec.orders));
    std::ranges::move(changes.warnings, std::back_inserter(draft.reading.warnings));
  }
  read_routing_records(bgp, draft);
}

template <class Timed>
void keep_in_run_order(std::vector<Timed>& list, Time duration) {
  std::erase_if(list, [duration](const Timed& entry) { return entry.at >= duration; });
  std::ranges::stable_sort(list, {}, &Timed::at);
}

void add_routing_notes(const RoutingDraft& draft) {
  std::vector<std::string>& notes = draft.reading.assumptions;
  if (draft.late_entries > 0) {
    notes.push_back(fmt::format("The run ends at {}, so {} of the timed entries never happen{}.",
                                format_time(draft.scenario.duration), draft.late_entries,
                                draft.late_entries == 1 ? "s" : ""));
  }
  if (draft.scenario.multipath != Multipath::kOff && draft.spec.has_bgp()) {
    notes.emplace_back("With BGP, a route has one next hop, so `multipath` has no effect.");
  }
}

}  // namespace

constexpr ValueKind kLinkStateKind = map_of<kLinkStateKeys>("igp");

void start_routing(const YamlNode& root, const LinkSpec& link_defaults, RoutingDraft& draft) {
  if (const YamlNode* bgp = root.find("bgp")) {
    draft.options = read_bgp_options(*bgp);
    make_bgp_network(root, link_defaults, draft);
  }
}

std::shared_ptr<const RoutingSpec> finish_routing(const YamlNode& root, RoutingDraft& draft) {
  const bool has_bgp = root.find("bgp") != nullptr;
  const YamlNode* igp = root.find("igp");
  const YamlNode* events = root.find("events");
  if (!has_bgp && igp == nullptr && events == nullptr) {
    return nullptr;
  }
  if (igp != nullptr) {
    read_keys(*igp, kLinkStateKeys, draft.spec.timers);
    draft.source.igp = stated_text(*igp, "");
  }
  draft.source.stated_addresses = std::move(draft.reading.flow_addresses);
  if (has_bgp) {
    read_bgp_and_events(root, draft);
  } else {
    read_events(root, draft);
  }
  if (events != nullptr) {
    draft.source.events = events->is_null() ? " []" : stated_text(*events, "");
  }
  keep_in_run_order(draft.spec.link_events, draft.scenario.duration);
  keep_in_run_order(draft.spec.orders, draft.scenario.duration);
  keep_in_run_order(draft.spec.events, draft.scenario.duration);
  add_routing_notes(draft);
  draft.spec.source = std::make_shared<const RoutingSource>(std::move(draft.source));
  return std::make_shared<const RoutingSpec>(std::move(draft.spec));
}

}  // namespace fedsim
