#pragma once

#include <cstdint>
#include <vector>

#include "bgp/record/route_recorder.hpp"
#include "bgp/router/router.hpp"
#include "domain_sim/models/routing/sessions.hpp"

namespace fedsim {

/// Whether a link could lose or hold up keepalives, so that sessions on it never rest.
[[nodiscard]] bool endangers_keepalives(const LinkProperties& link, bool network_has_flows);

/// Keeps the forwarding tables of a domain: it follows the scenario's events, runs the routers,
/// and joins them to the network. It is a plain value, and idle in a slice with fixed paths.
class ControlPlane {
 public:
  explicit ControlPlane(RouterPort port);

  void on_orders(RouterPort port, Time now);
  void on_router_timer(RouterPort port, const Event& timer);
  void on_session_timer(RouterPort port, const Event& timer);
  void on_alert(RouterPort port, const Event& alert);
  void on_packet(RouterPort port, std::uint32_t node, const Event& arrival);

  /// Has been loaded with the state of a warm-up; goes over to the tables and orders of its own
  /// slice.
  void plan_future(RouterPort port, const RoutedPart& warm_up, Time now);

  /// Adds what was recorded since the last call.
  void drain(Tally& tally, bool is_last);

  void serialize(auto& archive) {
    archive(routers_, alarms_, sessions_, recorder_, forwarding_, next_order_, next_change_,
            has_started_);
  }

 private:
  /// A router, at the present moment.
  struct Site {
    RouterPort port;
    std::uint32_t node;
    Time now;
  };

  void receive(const Site& site, SessionPacket packet);
  void obey(const Site& site, const RouterOrder& order);
  void wake_sessions(const Site& site, const auto& is_chosen);
  [[nodiscard]] bool needs_keepalives(RouterPort port, const NeighborConfig& neighbor) const;
  void call(const Site& site, const auto& action);
  void finish_calls(const Site& site);
  [[nodiscard]] Sessions::Site session_at(const Site& site, std::uint32_t neighbor) const;

  const RoutedPart* part_;
  std::vector<Router> routers_;  // By node.
  /// The earliest timer event that waits for each.
  std::vector<Time> alarms_;
  Sessions sessions_;
  RouteRecorder recorder_;
  std::vector<ForwardingChange> forwarding_;
  std::uint64_t next_order_ = 0;
  std::uint64_t next_change_ = 0;
  bool has_started_ = false;

  RouterOutput output_;
  std::vector<std::uint32_t> unflushed_;  // Neighbours.
};

}  // namespace fedsim
