#include <stdexcept>
#include <tuple>
#include <utility>

#include "bgp/router/router_call.hpp"
#include "bgp/rules/import_rules.hpp"

namespace fedsim {
namespace {

/// FRR resets a session when any of these changes.
auto terms_of_session(const RouterSetup& setup, std::uint32_t neighbor) {
  const NeighborConfig& config = setup.neighbor(neighbor);
  const NeighborGroup& group = setup.group_of(neighbor);
  const NeighborSettings& settings = *config.settings;
  return std::tuple(setup.config().router_id, setup.config().as_number, setup.as_towards(group),
                    group.kind == PeerKind::kInternal ? setup.cluster_id() : Address{}, group.kind,
                    config.address, config.local_address, config.remote_as, config.peer, config.arc,
                    settings.local_as_mode, settings.ebgp_hops, settings.is_shut_down,
                    settings.is_activated, settings.is_passive, settings.is_reflector_client,
                    settings.checks_connected);
}

bool imports_alike(const RouterSetup& a, const RouterSetup& b, std::uint32_t neighbor) {
  const auto terms = [neighbor](const RouterSetup& setup) {
    const NeighborGroup& group = setup.group_of(neighbor);
    const NeighborSettings& settings = *group.settings;
    return std::tuple(settings.in, settings.weight, settings.own_as_allowed,
                      lacks_required_policy(setup, group, settings.in));
  };
  return terms(a) == terms(b) &&
         (a.config().policy == b.config().policy ||
          filters_alike(a.neighbor(neighbor).settings->in, *a.config().policy, *b.config().policy));
}

}  // namespace

void RouterCall::obey(const Reconfigure& order) {
  const std::shared_ptr<const RouterSetup> old = state_.setup;
  if (order.config->neighbors.size() != old->neighbor_count()) {
    throw std::logic_error("a new configuration has another number of neighbours");
  }
  std::vector<bool> could_reach;
  for (std::uint32_t neighbor = 0; neighbor < old->neighbor_count(); ++neighbor) {
    could_reach.push_back(can_reach(neighbor));
  }
  state_.setup = std::make_shared<const RouterSetup>(old->node(), order.config, old->seed());
  // A `network` line that comes or goes is a later word than any order.
  std::erase_if(state_.announcements, [&](const auto& announcement) {
    return (old->network(announcement.first) == nullptr) !=
           (setup().network(announcement.first) == nullptr);
  });
  if (!state_.is_on) {
    return;
  }
  state_.recount();
  regroup_adverts(*old);
  reviews_default_route_ = true;
  editor_.review_all();
  if (old->config().damping != setup().config().damping) {
    end_damping();
  }
  for (std::uint32_t neighbor = 0; neighbor < old->neighbor_count(); ++neighbor) {
    reconfigure_session(*old, neighbor, could_reach[neighbor]);
  }
}

void RouterCall::regroup_adverts(const RouterSetup& old) {
  for (const Prefix prefix : state_.rib.prefixes()) {
    RibEntry& entry = *state_.rib.find(prefix);
    const RibEntry before{.adverts = std::exchange(entry.adverts, {})};
    for (std::uint32_t group = 0; group < setup().groups().size(); ++group) {
      entry.adverts.push_back(make_advert(group, prefix, entry));
    }
    for (std::uint32_t neighbor = 0; neighbor < setup().neighbor_count(); ++neighbor) {
      const Advert heard = before.advert_for(old.group_place(neighbor), old.neighbor(neighbor));
      if (state_.sessions[neighbor].is_established() &&
          heard != entry.advert_for(setup().group_place(neighbor), setup().neighbor(neighbor))) {
        sender_.note(neighbor, prefix, {heard});
      }
    }
  }
}

void RouterCall::end_damping() {
  while (state_.damper && state_.damper->deadline() < kNever) {
    lift_damping(state_.damper->take_released());
  }
  state_.damper.reset();
}

void RouterCall::reconfigure_session(const RouterSetup& old, std::uint32_t neighbor,
                                     bool could_reach) {
  BgpSession& current = state_.sessions[neighbor];
  const NeighborConfig& config = setup().neighbor(neighbor);
  const NeighborSettings& before = *old.neighbor(neighbor).settings;
  const bool has_new_terms = terms_of_session(old, neighbor) != terms_of_session(setup(), neighbor);
  const bool is_pardoned =
      current.has_overflowed &&
      (has_new_terms || before.most_prefixes != config.settings->most_prefixes);
  current.has_overflowed &= !is_pardoned;

  if (has_new_terms && current.state != BgpSession::State::kIdle && !config.is_replayed) {
    return session(neighbor).end(SessionChange::Cause::kReconfigured);
  }
  if (config.arc != kNoArc && setup().is_shut_down(config.arc) &&
      setup().config().has_fast_external_failover && setup().group_of(neighbor).is_single_hop()) {
    return session(neighbor).end(SessionChange::Cause::kLinkDown);
  }
  if (!current.is_established()) {
    if (has_new_terms || is_pardoned || could_reach != can_reach(neighbor) ||
        config.dials != old.neighbor(neighbor).dials) {
      session(neighbor).on_prospects_changed();
    }
    return;
  }
  if (!keeps_received(neighbor)) {
    erase_neighbor(state_.received, neighbor);
  }
  if (keeps_received(neighbor) && !before.keeps_received_routes && !config.is_replayed) {
    // It has kept nothing so far, and needs it all again.
    if (!current.can_refresh) {
      return session(neighbor).end(SessionChange::Cause::kReconfigured);
    }
    session(neighbor).send(RefreshMessage{});
  } else if (has_new_terms || !imports_alike(old, setup(), neighbor)) {
    import_again(neighbor);
  }
  enforce_prefix_limit(neighbor);
}

}  // namespace fedsim
