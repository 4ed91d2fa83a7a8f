#include "domain_sim/models/routing/control_plane.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {
namespace {

/// No hold time is under 3 s, so a shorter wait in a queue cannot end a session.
constexpr Time kHarmlessWait = 1s;

}  // namespace

bool endangers_keepalives(const LinkProperties& link, bool network_has_flows) {
  return link.loss > 0 || (network_has_flows && longest_wait(link) > kHarmlessWait);
}

ControlPlane::ControlPlane(RouterPort port) : part_(port.layout().slice.routed.get()) {
  if (part_ == nullptr) {
    return;
  }
  routers_.reserve(part_->routers.size());
  for (std::size_t node = 0; node < part_->routers.size(); ++node) {
    routers_.emplace_back(part_->nodes[node], part_->routers[node], port.layout().slice.seed);
  }
  alarms_.assign(routers_.size(), kNever);
  sessions_ = Sessions(part_->routers);
  recorder_ = RouteRecorder(part_->recording);
  port.set_timer({.kind = EventKind::kOrders});
}

Sessions::Site ControlPlane::session_at(const Site& site, std::uint32_t neighbor) const {
  return {site.port, site.node, neighbor, routers_[site.node].config(), site.now};
}

void ControlPlane::call(const Site& site, const auto& action) {
  Router& router = routers_[site.node];
  action(router, RouterContext{site.now, part_->destinations, output_});
  recorder_.note(part_->nodes[site.node], router, site.now, output_);
  for (const ForwardingChange& change : output_.forwarding) {
    site.port.set_route(change);
    if (part_->reports_forwarding) {
      forwarding_.push_back(change);
    }
  }
  for (TransportRequest& request : output_.requests) {
    const std::uint32_t neighbor = request.neighbor;
    if (request.kind == TransportRequest::Kind::kConnect) {
      sessions_.flush(session_at(site, neighbor));  // The old connection's last words.
    }
    sessions_.carry_out(session_at(site, neighbor), std::move(request));
    unflushed_.push_back(neighbor);
  }
  output_.clear();
}

void ControlPlane::finish_calls(const Site& site) {
  for (const std::uint32_t neighbor : unflushed_) {
    sessions_.flush(session_at(site, neighbor));
  }
  unflushed_.clear();
  if (const Time deadline = routers_[site.node].deadline(); deadline < alarms_[site.node]) {
    alarms_[site.node] = std::max(deadline, site.now);
    site.port.set_timer(
        {.time = alarms_[site.node], .place = site.node, .kind = EventKind::kRouterTimer});
  }
}

bool ControlPlane::needs_keepalives(RouterPort port, const NeighborConfig& neighbor) const {
  if (neighbor.arc == kNoArc || part_->sends_every_keepalive) {
    return neighbor.peer != kNoNode;
  }
  const std::uint32_t step = port.layout().step_of_arc(neighbor.arc);
  const LinkProperties& link = port.layout().slice.arcs[step / 2].link;
  return port.is_alerted(step / 2) || endangers_keepalives(link, part_->network_has_flows);
}

void ControlPlane::wake_sessions(const Site& site, const auto& is_chosen) {
  const std::size_t count = routers_[site.node].config().neighbors.size();
  for (std::uint32_t neighbor = 0; neighbor < count; ++neighbor) {
    if (is_chosen(routers_[site.node].config().neighbors[neighbor])) {
      call(site, [&](Router& router, const RouterContext& context) {
        router.require_keepalives(neighbor, context);
      });
    }
  }
}

void ControlPlane::obey(const Site& site, const RouterOrder& order) {
  if (const auto* view = std::get_if<TakeView>(&order)) {
    recorder_.take_view(part_->nodes[site.node], routers_[site.node], site.now, *view);
    return;
  }
  call(site, [&](Router& router, const RouterContext& context) { router.obey(order, context); });
  const auto* power = std::get_if<SwitchPower>(&order);
  const auto* news = std::get_if<LinkNews>(&order);
  if (power != nullptr && !power->is_on) {
    sessions_.forget(site.node);
  } else if (power != nullptr || std::holds_alternative<Reconfigure>(order)) {
    wake_sessions(site, [&](const auto& each) { return needs_keepalives(site.port, each); });
  } else if (news != nullptr && !news->is_up) {
    site.port.alert(site.port.layout().step_of_arc(news->arc) / 2, site.now);
  }
  finish_calls(site);
}

void ControlPlane::on_orders(RouterPort port, Time now) {
  if (!std::exchange(has_started_, true)) {
    for (std::uint32_t node = 0; node < routers_.size(); ++node) {
      obey({port, node, now}, SwitchPower{true});
    }
  }
  const auto time_of = [](const auto& list, std::uint64_t at) {
    return at < list.size() ? list[at].at : kNever;
  };
  while (time_of(part_->orders, next_order_) <= now) {
    const TimedOrder& timed = part_->orders[next_order_++];
    obey({port, part_->place_of(timed.router), now}, timed.order);
  }
  while (time_of(part_->forwarding, next_change_) <= now) {
    port.set_route(part_->forwarding[next_change_++]);
  }
  const Time next =
      std::min(time_of(part_->orders, next_order_), time_of(part_->forwarding, next_change_));
  if (next < kNever) {
    port.set_timer({.time = next, .kind = EventKind::kOrders});
  }
}

void ControlPlane::plan_future(RouterPort port, const RoutedPart& warm_up, Time now) {
  // Other failures bring other detours, whose nodes have their entries from the start.
  for (ForwardingChange change : std::span(warm_up.forwarding).first(next_change_)) {
    change.arc = kNoArc;
    port.set_route(change);
  }
  next_change_ = 0;
  recorder_.set_plan(part_->recording);
  on_orders(port, now - Time{1});
}

void ControlPlane::on_router_timer(RouterPort port, const Event& timer) {
  const Site site{port, timer.place, timer.time};
  if (alarms_[site.node] != site.now) {
    return;
  }
  alarms_[site.node] = kNever;
  if (routers_[site.node].deadline() <= site.now) {
    call(site, [](Router& router, const RouterContext& context) { router.on_timer(context); });
  }
  finish_calls(site);
}

void ControlPlane::on_session_timer(RouterPort port, const Event& timer) {
  sessions_.on_timeout(
      session_at({port, timer.place, timer.time}, static_cast<std::uint32_t>(timer.data)));
}

void ControlPlane::on_alert(RouterPort port, const Event& alert) {
  // It comes at an arc's first step, for the tail, or at its second, for the head. Both directions
  // of a link lie side by side.
  const std::uint32_t outgoing = alert.place / 2 ^ alert.place % 2;
  const ArcId arc = port.layout().slice.arcs[outgoing].id;
  const Site site{port, part_->place_of(part_->heads[outgoing ^ 1].node), alert.time};
  port.alert(outgoing, site.now);
  wake_sessions(site, [arc](const NeighborConfig& each) { return each.arc == arc; });
  finish_calls(site);
}

void ControlPlane::on_packet(RouterPort port, std::uint32_t node, const Event& arrival) {
  if (std::optional<SessionPacket> packet = port.receive(node, arrival)) {
    receive({port, node, arrival.time}, std::move(*packet));
  }
}

void ControlPlane::receive(const Site& site, SessionPacket packet) {
  const std::uint32_t neighbor = packet.sender;
  const bool accepts = packet.segment.has(Segment::kSyn) && routers_[site.node].accepts(neighbor);
  const Sessions::News news =
      sessions_.receive(session_at(site, neighbor), std::move(packet), accepts);
  const bool was_open = sessions_.is_open(session_at(site, neighbor));
  if (news.is_opened) {
    call(site,
         [&](Router& router, const auto& context) { router.on_connected(neighbor, context); });
  }
  for (const StreamMessage& each : news.messages) {
    if (sessions_.is_open(session_at(site, neighbor))) {
      call(site, [&](Router& router, const auto& context) {
        router.on_message(neighbor, each.message, context);
      });
    }
  }
  // The router may have closed the connection itself meanwhile.
  if (news.is_ended && was_open == sessions_.is_open(session_at(site, neighbor))) {
    sessions_.carry_out(session_at(site, neighbor), {TransportRequest::Kind::kClose});
    call(site,
         [&](Router& router, const auto& context) { router.on_disconnected(neighbor, context); });
  }
  unflushed_.push_back(neighbor);
  finish_calls(site);
}

void ControlPlane::drain(Tally& tally, bool is_last) {
  if (routers_.empty()) {
    return;
  }
  for (std::size_t node = 0; is_last && node < routers_.size(); ++node) {
    recorder_.finish(part_->nodes[node], routers_[node], tally.end);
  }
  tally.routing = recorder_.take();
  tally.forwarding = std::exchange(forwarding_, {});
}

}  // namespace fedsim
