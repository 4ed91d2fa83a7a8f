#include "bgp/router/router_call.hpp"

#include <algorithm>
#include <utility>

#include "bgp/rules/export_rules.hpp"
#include "bgp/rules/import_rules.hpp"
#include "bgp/sessions/session_draws.hpp"

namespace fedsim {

RouterCall::RouterCall(RouterState& state, const RouterContext& context)
    : state_(state),
      context_(context),
      editor_(state, context),
      sender_(state.sessions, state.held, state.rib, context) {}

void RouterCall::on_session_up(std::uint32_t neighbor) {
  sender_.note_table(setup(), neighbor, false);
}

void RouterCall::on_session_down(std::uint32_t neighbor) {
  state_.queue.drop_from(neighbor, context_.now);
  erase_neighbor(state_.received, neighbor);
  erase_neighbor(state_.held, neighbor);
  if (state_.damper) {
    state_.damper->forget_neighbor(neighbor);
  }
  editor_.drop_all_from(neighbor);
}

void RouterCall::receive(std::uint32_t neighbor, const BgpMessage& message) {
  const auto* const update = std::get_if<UpdateMessage>(&message);
  if (update != nullptr && !update->announced.empty()) {
    // A router's tables have left the cache since its last call. This way the misses overlap.
    state_.rib.prefetch(update->announced.front());
    state_.forwarding.prefetch(update->announced.front());
    __builtin_prefetch(&setup().neighbor(neighbor));
  }
  if (!session(neighbor).on_message(message)) {
    return;
  }
  if (update != nullptr) {
    enqueue(neighbor, *update);
  } else {
    sender_.note_table(setup(), neighbor, true);
  }
}

void RouterCall::run_timers() {
  const Time now = context_.now;
  while (state_.sessions.deadline() <= now) {
    const std::uint32_t neighbor = state_.sessions.first_due();
    session(neighbor).on_timer();
    if (state_.sessions[neighbor].has_held_updates && state_.sessions[neighbor].mrai_end <= now) {
      sender_.release(neighbor);
    }
  }
  while (state_.queue.deadline() <= now) {
    work_on(state_.queue.take_done());
  }
  while (state_.damper && state_.damper->deadline() <= now) {
    lift_damping(state_.damper->take_released());
  }
}

void RouterCall::enqueue(std::uint32_t neighbor, const UpdateMessage& update) {
  const ProcessingTime& model = setup().config().processing;
  const auto prefixes = static_cast<double>(update.withdrawn.size() + update.announced.size());
  double seconds = to_seconds(model.per_update) + prefixes * to_seconds(model.per_prefix);
  if (seconds > 0 && model.spread > 0) {
    const double draw =
        draw_for_session(setup().seed(), setup().node(), neighbor, SessionDraw::kWork,
                         state_.sessions[neighbor].work_draws++);
    seconds *= 1 + model.spread * (2 * draw - 1);
  }
  if (seconds <= 0 && state_.queue.empty()) {
    work_on({neighbor, update});
  } else {
    state_.queue.add({neighbor, update}, from_seconds(std::max(seconds, 0.0)), context_.now);
  }
}

bool RouterCall::keeps_received(std::uint32_t neighbor) const {
  const NeighborConfig& config = setup().neighbor(neighbor);
  return config.settings->keeps_received_routes || config.is_replayed;
}

void RouterCall::work_on(ReceivedUpdate received) {
  const std::uint32_t neighbor = received.neighbor;
  const UpdateMessage& update = received.update;
  for (const Prefix prefix : update.withdrawn) {
    state_.received.erase({neighbor, prefix});
    unlearn({neighbor, prefix});
  }
  if (update.attributes) {
    for (const Prefix prefix : update.announced) {
      if (keeps_received(neighbor)) {
        state_.received.insert_or_assign({neighbor, prefix}, update.attributes);
      }
      learn({neighbor, prefix}, update.attributes);
    }
  }
  context_.output.updates.push_back(std::move(received));
  enforce_prefix_limit(neighbor);
}

const Damping* RouterCall::damping_for(std::uint32_t neighbor) const {
  const std::optional<Damping>& damping = setup().config().damping;
  return damping && setup().group_of(neighbor).kind == PeerKind::kExternal ? &*damping : nullptr;
}

void RouterCall::learn(NeighborPrefix route, const SharedAttributes& attributes) {
  std::optional<BgpPath> path = import_route(setup(), route.neighbor, route.prefix, attributes);
  if (!path) {
    if (state_.damper) {
      state_.damper->forget(route);
    }
    return editor_.drop(route.prefix, route.neighbor);
  }
  const BgpPath* const old = find_path(state_.rib, route.prefix, route.neighbor);
  if (old != nullptr && old->says_the_same_as(*path)) {
    return;
  }
  if (const Damping* const rules = damping_for(route.neighbor)) {
    path->is_damped =
        state_.damper.get_or_make().on_announced(route, old != nullptr, *rules, context_.now);
  }
  path->since = context_.now;
  editor_.put(route.prefix, std::move(*path));
}

void RouterCall::unlearn(NeighborPrefix route) {
  const Damping* const rules = damping_for(route.neighbor);
  if (rules != nullptr && find_path(state_.rib, route.prefix, route.neighbor) != nullptr) {
    state_.damper.get_or_make().on_withdrawn(route, *rules, context_.now);
  }
  editor_.drop(route.prefix, route.neighbor);
}

void RouterCall::lift_damping(NeighborPrefix route) {
  if (const BgpPath* const damped = find_path(state_.rib, route.prefix, route.neighbor)) {
    BgpPath path = *damped;
    path.is_damped = false;
    editor_.put(route.prefix, std::move(path));
  }
}

void RouterCall::enforce_prefix_limit(std::uint32_t neighbor) {
  const NeighborConfig& config = setup().neighbor(neighbor);
  const std::uint32_t limit = config.settings->most_prefixes;
  if (limit != 0 && state_.sessions[neighbor].prefixes > limit && !config.is_replayed) {
    session(neighbor).end(SessionChange::Cause::kTooManyPrefixes);
  }
}

GroupAdvert RouterCall::make_advert(std::uint32_t group, Prefix prefix,
                                    const RibEntry& entry) const {
  const NeighborGroup& neighbors = setup().groups()[group];
  if (neighbors.is_replayed) {
    return {};
  }
  if (prefix.length == 0 && neighbors.settings->sends_default_route) {
    return state_.default_conditions.advert(setup(), state_.rib, group);
  }
  const BgpPath* const best = entry.best();
  return best != nullptr ? export_path(setup(), state_.sessions, neighbors, prefix, *best)
                         : GroupAdvert{};
}

void RouterCall::advertise(Prefix prefix, RibEntry& entry) {
  for (std::uint32_t group = 0; group < setup().groups().size(); ++group) {
    GroupAdvert fresh = make_advert(group, prefix, entry);
    if (group >= entry.adverts.size()) {
      if (!fresh.attributes) {
        continue;
      }
      entry.adverts.resize(setup().groups().size());
    }
    const GroupAdvert old = std::exchange(entry.adverts[group], std::move(fresh));
    if (old == entry.adverts[group]) {
      continue;
    }
    for (const std::uint32_t neighbor : setup().groups()[group].members) {
      if (state_.sessions[neighbor].is_established()) {
        sender_.note(neighbor, prefix, {old.to(setup().neighbor(neighbor))});
      }
    }
  }
}

void RouterCall::publish_changes() {
  const CallList<RibEditor::Change>& changes = editor_.changes();
  const bool has_conditions =
      !changes.empty() && std::ranges::any_of(setup().groups(), [](const NeighborGroup& group) {
        return group.default_route_map != nullptr;
      });
  if (has_conditions) {
    for (const RibEditor::Change& change : changes) {
      state_.default_conditions.review(setup(), change.prefix, *state_.rib.find(change.prefix));
    }
  }
  const BgpPath none;
  for (const auto& [prefix, old] : changes) {
    RibEntry& entry = *state_.rib.find(prefix);
    entry.is_noted = false;
    const BgpPath& best = entry.best() != nullptr ? *entry.best() : none;
    if (best.from != old.from || best.attributes != old.attributes ||
        best.next_hop != old.next_hop) {
      context_.output.best_routes.push_back({prefix, best.attributes, best.next_hop});
    }
    if (!best.says_the_same_as(old)) {
      advertise(prefix, entry);
    }
    // The default route may be advertised with no path behind it.
    if (entry.paths.empty() && prefix.length > 0) {
      state_.rib.erase(prefix);
    }
  }
  if (has_conditions || reviews_default_route_) {
    advertise({}, state_.rib[{}]);
  }
}

void RouterCall::finish() {
  if (!state_.is_on) {
    return;
  }
  if (const std::vector<Address> flipped = editor_.settle(); !flipped.empty()) {
    for (std::uint32_t neighbor = 0; neighbor < setup().neighbor_count(); ++neighbor) {
      const NeighborConfig& config = setup().neighbor(neighbor);
      if (config.arc == kNoArc && std::ranges::binary_search(flipped, config.address)) {
        session(neighbor).on_prospects_changed();
      }
    }
  }
  publish_changes();
  sender_.send(setup());
}

}  // namespace fedsim
