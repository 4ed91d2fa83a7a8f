#pragma once

#include <cstdint>
#include <vector>

#include "bgp/router/rib_editor.hpp"
#include "bgp/router/router_state.hpp"
#include "bgp/sessions/session_machine.hpp"
#include "bgp/setup/router_context.hpp"
#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

/// A router at work during one call of its owner. It joins the parts; `finish` must come last.
class RouterCall final : private SessionOwner {
 public:
  RouterCall(RouterState& state, const RouterContext& context);

  [[nodiscard]] SessionMachine session(std::uint32_t neighbor) {
    return {setup(), state_.sessions, neighbor, *this, context_};
  }
  void receive(std::uint32_t neighbor, const BgpMessage& message);
  void run_timers();

  // In router_call_orders.cpp.
  void obey(const SwitchPower& order);
  void obey(const Originate& order);
  void obey(const ClearSession& order);
  void obey(const Reconfigure& order);
  void obey(const ReplayUpdate& order);
  void obey(const TakeView& /*order*/) {}
  void obey(const LinkNews& order);
  void obey(const IgpNews& order);

  /// Follows up what has changed, and tells the neighbours.
  void finish();

 private:
  [[nodiscard]] const RouterSetup& setup() const { return *state_.setup; }

  [[nodiscard]] bool can_reach(std::uint32_t neighbor) const override {
    return state_.can_reach(neighbor);
  }
  void on_session_up(std::uint32_t neighbor) override;
  void on_session_down(std::uint32_t neighbor) override;

  // Routes on their way in.
  void enqueue(std::uint32_t neighbor, const UpdateMessage& update);
  void work_on(ReceivedUpdate received);
  void learn(NeighborPrefix route, const SharedAttributes& attributes);
  void unlearn(NeighborPrefix route);
  void enforce_prefix_limit(std::uint32_t neighbor);
  [[nodiscard]] bool keeps_received(std::uint32_t neighbor) const;
  [[nodiscard]] const Damping* damping_for(std::uint32_t neighbor) const;
  void lift_damping(NeighborPrefix route);

  // Routes on their way out.
  [[nodiscard]] GroupAdvert make_advert(std::uint32_t group, Prefix prefix,
                                        const RibEntry& entry) const;
  void advertise(Prefix prefix, RibEntry& entry);
  void publish_changes();

  // In router_call_orders.cpp.
  void power_on();
  void power_off();
  void on_link_changed(ArcId arc, bool is_up);
  void import_again(std::uint32_t neighbor);

  // In router_call_reconfigure.cpp.
  void regroup_adverts(const RouterSetup& old);
  void reconfigure_session(const RouterSetup& old, std::uint32_t neighbor, bool could_reach);
  void end_damping();

  RouterState& state_;
  const RouterContext& context_;
  RibEditor editor_;
  UpdateSender sender_;
  bool reviews_default_route_ = false;
};

}  // namespace fedsim
