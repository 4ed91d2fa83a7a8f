#include "bgp/router/rib_editor.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {

void RibEditor::note_change(Prefix prefix, RibEntry& entry) {
  if (!std::exchange(entry.is_noted, true)) {
    const BgpPath* const best = entry.best();
    changes_.push_back({prefix, best != nullptr ? *best : BgpPath{}});
  }
}

void RibEditor::put(Prefix prefix, BgpPath path) {
  RibEntry& entry = state_.rib[prefix];
  const std::uint32_t from = path.from;
  note_change(prefix, entry);
  attach(prefix, path);
  const auto place = entry.place_for(from);
  if (place != entry.paths.end() && place->from == from) {
    detach(prefix, *place);
    *place = std::move(path);
  } else {
    const auto position = place - entry.paths.begin();
    // Doubling would waste a third of all paths' memory.
    if (entry.paths.size() == entry.paths.capacity()) {
      entry.paths.reserve(entry.paths.size() + entry.paths.size() / 4 + 1);
    }
    entry.paths.insert(entry.paths.begin() + position, std::move(path));
  }
  decide_after_change(prefix, entry, from);
}

void RibEditor::drop(Prefix prefix, std::uint32_t from) {
  if (find_path(state_.rib, prefix, from) == nullptr) {
    return;
  }
  RibEntry& entry = *state_.rib.find(prefix);
  note_change(prefix, entry);
  const auto place = entry.place_for(from);
  detach(prefix, *place);
  entry.paths.erase(place);
  decide_after_change(prefix, entry, from);
}

std::vector<Prefix> RibEditor::prefixes_from(std::uint32_t from) const {
  return state_.rib.prefixes([from](const RibEntry& entry) { return entry.find(from) != nullptr; });
}

void RibEditor::drop_all_from(std::uint32_t neighbor) {
  if (state_.sessions[neighbor].prefixes > 0) {
    for (const Prefix prefix : prefixes_from(neighbor)) {
      drop(prefix, neighbor);
    }
  }
}

void RibEditor::decide_after_change(Prefix prefix, RibEntry& entry, std::uint32_t from) {
  const std::uint32_t before = entry.best_from;
  decision().decide_after_change(entry, from);
  if (before == from || entry.best_from != before) {
    touch(prefix);
  }
}

HopResolution RibEditor::track(Address address) {
  TrackedHop& hop = state_.next_hops[address];
  if (hop.users++ == 0) {
    hop.resolution = state_.routes().resolve(address);
  }
  return hop.resolution;
}

void RibEditor::attach(Prefix prefix, BgpPath& path) {
  if (!path.is_own()) {
    const NeighborGroup& group = setup().group_of(path.from);
    ++state_.sessions[path.from].prefixes;
    path.is_tracked = !group.is_replayed && !state_.routes().leads_straight_to_neighbor(path);
    path.is_valid =
        !path.is_tracked || (track(path.next_hop).is_reachable(group.must_be_connected()) &&
                             prefix != Prefix{path.next_hop, Prefix::kHostLength});
  }
  tally(prefix, path, 1);
}

void RibEditor::detach(Prefix prefix, const BgpPath& path) {
  tally(prefix, path, -1);
  if (!path.is_own()) {
    --state_.sessions[path.from].prefixes;
  }
  if (path.is_tracked && --state_.next_hops[path.next_hop].users == 0) {
    state_.next_hops.erase(path.next_hop);
  }
}

void RibEditor::tally(Prefix prefix, const BgpPath& path, int step) {
  const std::vector<Aggregate>& aggregates = setup().config().aggregates;
  for (std::uint32_t place = 0; place < aggregates.size(); ++place) {
    if (is_part_of(aggregates[place], prefix, path)) {
      state_.tallies[place].count(aggregates[place], *path.attributes, step);
      stale_aggregates_.push_back(place);
    }
  }
}

void RibEditor::review_paths_if(const auto& is_affected) {
  const auto has_affected_path = [&](const RibEntry& entry) {
    return std::ranges::any_of(entry.paths, is_affected);
  };
  for (const Prefix prefix : state_.rib.prefixes(has_affected_path)) {
    RibEntry& entry = *state_.rib.find(prefix);
    for (BgpPath& path : entry.paths) {
      if (is_affected(path)) {
        note_change(prefix, entry);
        const BgpPath before = path;
        attach(prefix, path);
        detach(prefix, before);
      }
    }
    decision().decide(entry);
    touch(prefix);
  }
}

void RibEditor::review_paths_over(ArcId arc) {
  review_paths_if([&](const BgpPath& path) {
    return !path.is_own() && setup().neighbor(path.from).arc == arc;
  });
}

void RibEditor::touch(const Interface& interface) {
  touch(interface.subnet());
  touch({interface.address, Prefix::kHostLength});
  if (interface.arc != kNoArc) {
    touch({interface.far_address, Prefix::kHostLength});
  }
}

void RibEditor::review_all() {
  const RouterConfig& config = setup().config();
  state_.next_hops.clear();
  for (const Prefix prefix : state_.rib.prefixes()) {
    for (BgpPath& path : state_.rib.find(prefix)->paths) {
      path.is_tracked = false;
    }
  }
  for (const NeighborConfig& neighbor : config.neighbors) {
    if (neighbor.arc == kNoArc && neighbor.peer != kNoNode) {
      track(neighbor.address);
    }
  }
  for (const StaticRoute& route : config.static_routes) {
    touch(route.prefix);
    if (route.gateway != Address{}) {
      track(route.gateway);
    }
  }
  review_paths_if([](const BgpPath& /*path*/) { return true; });

  if (!context_.destinations.empty() || !config.into_bgp.empty()) {
    for (const Interface& interface : config.interfaces) {
      touch(interface);
    }
  }
  for (const AnnouncedNetwork& network : config.networks) {
    touch(network.prefix);
  }
  for (const auto& [prefix, is_announced] : state_.announcements) {
    touch(prefix);
  }
  for (const Prefix prefix : state_.interior.igp_routes.prefixes()) {
    touch(prefix);
  }
  for (const Prefix prefix : state_.forwarding.prefixes()) {
    touch(prefix);
  }
  for (const Prefix prefix : prefixes_from(BgpPath::kAggregate)) {
    if (std::ranges::count(config.aggregates, prefix, &Aggregate::prefix) == 0) {
      drop(prefix, BgpPath::kAggregate);
    }
  }
  for (std::uint32_t place = 0; place < config.aggregates.size(); ++place) {
    stale_aggregates_.push_back(place);
  }
}

void RibEditor::follow_moved_hops(const std::vector<Address>& moved) {
  for (const StaticRoute& route : setup().config().static_routes) {
    if (std::ranges::binary_search(moved, route.gateway)) {
      touch(route.prefix);
    }
  }
  review_paths_if([&moved](const BgpPath& path) {
    return path.is_tracked && std::ranges::binary_search(moved, path.next_hop);
  });
}

}  // namespace fedsim
