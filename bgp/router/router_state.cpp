#include "bgp/router/router_state.hpp"

#include <algorithm>
#include <cereal/types/list.hpp>
#include <cereal/types/set.hpp>
#include <utility>

#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

void require_of_saved_router(bool holds) {
  if (!holds) {
    throw RunError("a saved router is damaged");
  }
}

void archive_router_parts(auto& archive, auto& state) {
  archive(state.is_on, state.announcements, state.sessions, state.queue, state.received,
          state.damper, state.rib, state.held, state.interior, state.next_hops, state.forwarding);
}

void check_saved_entry(const RouterState& state, const RibEntry& entry) {
  require_of_saved_router(std::ranges::adjacent_find(entry.paths, std::greater_equal{},
                                                     &BgpPath::from) == entry.paths.end() &&
                          (entry.best_from == BgpPath::kNowhere || entry.best() != nullptr) &&
                          entry.adverts.size() <= state.setup->groups().size());
  for (const BgpPath& path : entry.paths) {
    require_of_saved_router(path.attributes && path.attributes->origin <= Origin::kIncomplete &&
                            path.from != BgpPath::kNowhere &&
                            (path.is_own() || path.from < state.sessions.size()) &&
                            (!path.is_tracked || state.next_hops.contains(path.next_hop)));
  }
  for (const GroupAdvert& advert : entry.adverts) {
    require_of_saved_router(advert.shared_bits <= Prefix::kHostLength);
  }
}

void check_saved_router(const RouterState& state) {
  const std::uint32_t count = state.setup->neighbor_count();
  const auto has_known_neighbors = [count](const auto& map) {
    return map.empty() || map.rbegin()->first.neighbor < count;
  };
  require_of_saved_router(state.sessions.size() == count && has_known_neighbors(state.received) &&
                          has_known_neighbors(state.held) &&
                          state.queue.has_only_neighbors_below(count) &&
                          (!state.damper || state.damper->has_only_neighbors_below(count)));
  for (std::uint32_t neighbor = 0; neighbor < count; ++neighbor) {
    const BgpSession& session = state.sessions[neighbor];
    require_of_saved_router(
        session.state <= BgpSession::State::kEstablished &&
        (session.next_keepalive == kNever || (session.is_established() && session.hold_s > 0)));
  }
  for (const auto& [route, attributes] : state.received) {
    require_of_saved_router(static_cast<bool>(attributes));
  }
  for (const Prefix prefix : state.rib.prefixes()) {
    check_saved_entry(state, *state.rib.find(prefix));
  }
}

}  // namespace

void check_saved_config(const RouterConfig* config) {
  require_of_saved_router(config != nullptr && config->policy != nullptr);
  for (const NeighborConfig& neighbor : config->neighbors) {
    require_of_saved_router(neighbor.settings != nullptr);
  }
  for (const Interface& interface : config->interfaces) {
    require_of_saved_router(interface.length <= Prefix::kHostLength);
  }
}

bool RouterState::can_reach(std::uint32_t neighbor) const {
  const NeighborConfig& config = setup->neighbor(neighbor);
  if (config.arc != kNoArc) {
    return routes().is_up(config.arc);
  }
  return resolution_of(next_hops, config.address)
      .is_reachable(setup->group_of(neighbor).must_be_connected());
}

void RouterState::recount() {
  const std::vector<Aggregate>& aggregates = setup->config().aggregates;
  tallies.assign(aggregates.size(), {});
  default_conditions = {};
  for (const Prefix prefix : rib.prefixes()) {
    const RibEntry& entry = *rib.find(prefix);
    default_conditions.review(*setup, prefix, entry);
    for (const BgpPath& path : entry.paths) {
      for (std::size_t place = 0; place < aggregates.size(); ++place) {
        if (is_part_of(aggregates[place], prefix, path)) {
          tallies[place].count(aggregates[place], *path.attributes, 1);
        }
      }
    }
  }
}

void RouterState::save(WireWriter& archive) const {
  archive_router_parts(archive, *this);
}

void RouterState::load(WireReader& archive) {
  archive_router_parts(archive, *this);
  check_saved_router(*this);
  recount();
}

}  // namespace fedsim
