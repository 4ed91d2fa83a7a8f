#include <algorithm>
#include <iterator>
#include <utility>

#include "bgp/policy/sorted_values.hpp"
#include "bgp/router/rib_editor.hpp"
#include "bgp/rules/own_routes.hpp"

namespace fedsim {
namespace {

/// Routes that resolve over each other can take turns for ever. After so many, they stay as they
/// are.
constexpr int kMostSettlingRounds = 64;

}  // namespace

void RibEditor::set_own_path(Prefix prefix, std::uint32_t from, std::optional<BgpPath> path) {
  if (!path || path->from != from || setup().config().as_number == 0) {
    return drop(prefix, from);
  }
  const BgpPath* const old = find_path(state_.rib, prefix, from);
  if (old == nullptr || !old->says_the_same_as(*path) || old->is_valid != path->is_valid) {
    path->since = context_.now;
    put(prefix, std::move(*path));
  }
}

void RibEditor::update_own_paths(Prefix prefix) {
  const RouterConfig& config = setup().config();
  const auto order = state_.announcements.find(prefix);
  const bool is_ordered = order != state_.announcements.end() && order->second;
  const bool is_barred = order != state_.announcements.end() && !order->second;
  const bool is_network = is_ordered || (!is_barred && setup().network(prefix) != nullptr);
  const bool may_be_redistributed = !is_barred && !config.into_bgp.empty();
  if (!is_network && !may_be_redistributed) {
    const RibEntry* const entry = state_.rib.find(prefix);
    if (entry == nullptr || entry->paths.empty() || !entry->paths.back().is_own()) {
      return;
    }
  }

  const std::optional<SelectedRoute> route = state_.routes().select(prefix);
  std::optional<BgpPath> network = is_network ? network_path(setup(), prefix) : std::nullopt;
  if (network && config.checks_networks && !is_ordered) {
    network->is_valid = route && route->source != RouteSource::kBgp;
  }
  set_own_path(prefix, BgpPath::kNetwork, std::move(network));
  const std::optional<BgpPath> redistributed =
      may_be_redistributed && route ? redistributed_path(setup(), prefix, *route) : std::nullopt;
  for (const std::uint32_t from : {BgpPath::kConnected, BgpPath::kStatic, BgpPath::kIgp}) {
    set_own_path(prefix, from, redistributed);
  }
}

void RibEditor::update_aggregates() {
  sort_without_repeats(stale_aggregates_);
  for (const std::uint32_t place : std::exchange(stale_aggregates_, {})) {
    const Aggregate& aggregate = setup().config().aggregates[place];
    set_own_path(aggregate.prefix, BgpPath::kAggregate,
                 aggregate_path(setup(), aggregate, state_.tallies[place]));
  }
}

std::vector<Address> RibEditor::resolve_again(const CallList<Prefix>& prefixes,
                                              std::vector<Address>& flipped) {
  std::vector<Address> moved;
  std::optional<Prefix> covered;
  for (const Prefix prefix : prefixes) {
    if (covered && covered->contains(prefix)) {
      continue;
    }
    covered = prefix;
    for (auto hop = state_.next_hops.lower_bound(prefix.network);
         hop != state_.next_hops.end() && prefix.contains(hop->first); ++hop) {
      const HopResolution now = state_.routes().resolve(hop->first);
      const HopResolution before = std::exchange(hop->second.resolution, now);
      if (now != before) {
        moved.push_back(hop->first);
      }
      if (now.is_reachable() != before.is_reachable() || now.is_connected != before.is_connected) {
        flipped.push_back(hop->first);
      }
    }
  }
  return moved;
}

bool RibEditor::holds_destination(Prefix prefix) const {
  const auto first = std::ranges::lower_bound(context_.destinations, prefix.network);
  return first != context_.destinations.end() && prefix.contains(*first);
}

void RibEditor::update_forwarding(Prefix prefix) {
  const ArcId arc = state_.routes().forwarding_arc(prefix);
  const ArcId* const known = state_.forwarding.find(prefix);
  if (arc == (known != nullptr ? *known : kNoArc)) {
    return;
  }
  context_.output.forwarding.push_back({context_.now, setup().node(), prefix, arc});
  if (arc == kNoArc) {
    state_.forwarding.erase(prefix);
  } else {
    state_.forwarding[prefix] = arc;
  }
}

std::vector<Address> RibEditor::settle() {
  std::vector<Address> flipped;
  CallList<Prefix> forwarded;
  for (int round = 0; !touched_.empty() || !stale_aggregates_.empty(); ++round) {
    update_aggregates();
    CallList<Prefix> prefixes = touched_;
    touched_.clear();
    sort_without_repeats(prefixes);
    std::ranges::copy_if(prefixes, std::back_inserter(forwarded),
                         [this](Prefix prefix) { return holds_destination(prefix); });
    if (round >= kMostSettlingRounds) {
      continue;
    }
    for (const Prefix prefix : prefixes) {
      update_own_paths(prefix);
    }
    if (const std::vector<Address> moved = resolve_again(prefixes, flipped); !moved.empty()) {
      follow_moved_hops(moved);
    }
  }
  sort_without_repeats(forwarded);
  for (const Prefix prefix : forwarded) {
    update_forwarding(prefix);
  }
  sort_without_repeats(flipped);
  return flipped;
}

}  // namespace fedsim
