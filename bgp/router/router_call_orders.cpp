#include <algorithm>
#include <utility>

#include "bgp/router/router_call.hpp"

namespace fedsim {

void RouterCall::obey(const SwitchPower& order) {
  if (order.is_on && !state_.is_on) {
    power_on();
  } else if (!order.is_on && state_.is_on) {
    power_off();
  }
}

void RouterCall::power_on() {
  state_.is_on = true;
  state_.recount();
  editor_.review_all();
  reviews_default_route_ = std::ranges::any_of(setup().groups(), [](const NeighborGroup& group) {
    return group.settings->sends_default_route;
  });
  for (std::uint32_t neighbor = 0; neighbor < setup().neighbor_count(); ++neighbor) {
    session(neighbor).on_power_on();
  }
}

void RouterCall::power_off() {
  for (const Prefix prefix :
       state_.rib.prefixes([](const RibEntry& entry) { return entry.best() != nullptr; })) {
    context_.output.best_routes.push_back({prefix});
  }
  for (const Prefix prefix : state_.forwarding.prefixes()) {
    context_.output.forwarding.push_back({context_.now, setup().node(), prefix, kNoArc});
  }
  state_.rib = {};
  state_.queue = {};
  RouterState blank{.setup = state_.setup,
                    .announcements = std::move(state_.announcements),
                    .sessions = SessionTable(setup().neighbor_count())};
  for (std::uint32_t neighbor = 0; neighbor < setup().neighbor_count(); ++neighbor) {
    session(neighbor).end(SessionChange::Cause::kRouterOff);
    blank.sessions[neighbor].needs_keepalives = state_.sessions[neighbor].needs_keepalives;
  }
  state_ = std::move(blank);
}

void RouterCall::obey(const Originate& order) {
  state_.announcements.insert_or_assign(order.prefix, order.is_announced);
  editor_.touch(order.prefix);
}

void RouterCall::obey(const ClearSession& order) {
  using enum ClearSession::Kind;
  const std::uint32_t count = state_.is_on ? setup().neighbor_count() : 0;
  const std::uint32_t end = order.neighbor ? std::min(*order.neighbor + 1, count) : count;
  for (std::uint32_t neighbor = order.neighbor.value_or(0); neighbor < end; ++neighbor) {
    if (order.kind == kHard) {
      state_.sessions[neighbor].has_overflowed = false;
      if (state_.sessions[neighbor].state == BgpSession::State::kIdle) {
        session(neighbor).on_prospects_changed();
      } else if (!setup().neighbor(neighbor).is_replayed) {
        session(neighbor).end(SessionChange::Cause::kCleared);
      }
    } else if (state_.sessions[neighbor].is_established()) {
      if (order.kind != kSoftIn) {
        sender_.note_table(setup(), neighbor, true);
      }
      if (order.kind != kSoftOut) {
        import_again(neighbor);
      }
    }
  }
}

void RouterCall::import_again(std::uint32_t neighbor) {
  if (keeps_received(neighbor)) {
    for (auto route = state_.received.lower_bound({neighbor, {}});
         route != state_.received.end() && route->first.neighbor == neighbor; ++route) {
      learn(route->first, route->second);
    }
    enforce_prefix_limit(neighbor);
  } else if (state_.sessions[neighbor].can_refresh) {
    session(neighbor).send(RefreshMessage{});
  }
}

void RouterCall::obey(const ReplayUpdate& order) {
  if (order.neighbor >= setup().neighbor_count() ||
      !state_.sessions[order.neighbor].is_established()) {
    return;
  }
  if (order.withdraws_all) {
    on_session_down(order.neighbor);
  }
  if (!order.withdrawn.empty() || !order.announced.empty()) {
    enqueue(order.neighbor,
            {order.withdrawn, order.announced,
             order.attributes ? SharedAttributes(*order.attributes) : SharedAttributes()});
  }
}

void RouterCall::obey(const LinkNews& order) {
  std::vector<ArcId>& failed = state_.interior.failed_arcs;
  const auto place = std::ranges::lower_bound(failed, order.arc);
  const bool was_up = place == failed.end() || *place != order.arc;
  if (!state_.is_on || order.is_up == was_up) {
    return;
  }
  if (order.is_up) {
    failed.erase(place);
  } else {
    failed.insert(place, order.arc);
  }
  on_link_changed(order.arc, order.is_up);
}

void RouterCall::on_link_changed(ArcId arc, bool is_up) {
  const RouterConfig& config = setup().config();
  for (const Interface& interface : config.interfaces) {
    if (interface.arc == arc) {
      editor_.touch(interface);
    }
  }
  bool has_paths = false;
  for (std::uint32_t neighbor = 0; neighbor < setup().neighbor_count(); ++neighbor) {
    if (config.neighbors[neighbor].arc != arc) {
      continue;
    }
    if (!is_up && config.has_fast_external_failover && setup().group_of(neighbor).is_single_hop()) {
      session(neighbor).end(SessionChange::Cause::kLinkDown);
    }
    session(neighbor).on_prospects_changed();
    has_paths |= state_.sessions[neighbor].prefixes > 0;
  }
  if (has_paths) {
    editor_.review_paths_over(arc);
  }
}

void RouterCall::obey(const IgpNews& order) {
  if (!state_.is_on) {
    return;
  }
  for (const IgpRoute& route : order.routes) {
    if (route.arc == kNoArc) {
      state_.interior.igp_routes.erase(route.prefix);
    } else {
      state_.interior.igp_routes[route.prefix] = {route.arc, route.cost};
    }
    editor_.touch(route.prefix);
  }
}

}  // namespace fedsim
