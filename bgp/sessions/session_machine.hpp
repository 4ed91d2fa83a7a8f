#pragma once

#include <cstdint>
#include <optional>

#include "bgp/sessions/session_table.hpp"
#include "bgp/setup/router_context.hpp"
#include "bgp/setup/router_setup.hpp"

namespace fedsim {

/// What sessions need from the rest of a router.
class SessionOwner {
 public:
  virtual ~SessionOwner() = default;

  [[nodiscard]] virtual bool can_reach(std::uint32_t neighbor) const = 0;
  virtual void on_session_up(std::uint32_t neighbor) = 0;
  virtual void on_session_down(std::uint32_t neighbor) = 0;
};

/// Whether the configuration and the session's past allow a connection.
[[nodiscard]] bool may_connect(const RouterSetup& setup, const BgpSession& session,
                               std::uint32_t neighbor);

/// The state machine of RFC 4271, 8, at work on one session during one call.
class SessionMachine {
 public:
  using Cause = SessionChange::Cause;

  SessionMachine(const RouterSetup& setup, SessionTable& table, std::uint32_t neighbor,
                 SessionOwner& owner, const RouterContext& context);

  void on_power_on();
  /// The neighbour has come within reach, or gone out of it, or the configuration has changed.
  void on_prospects_changed();
  void on_connected();
  void on_disconnected();
  /// Returns whether the message is an UPDATE or a refresh that the router should act on.
  [[nodiscard]] bool on_message(const BgpMessage& message);
  /// Runs those of the connect, hold and keepalive timers that are due.
  void on_timer();
  void require_keepalives();

  void send(BgpMessage message);
  /// Closes the connection, if there is one, and says why where the cause allows.
  void end(Cause cause);

 private:
  using State = BgpSession::State;

  [[nodiscard]] bool dials() const;
  [[nodiscard]] double draw_for_connect();
  [[nodiscard]] std::uint16_t offered_hold_s() const;
  [[nodiscard]] Time keepalive_interval() const;

  void connect();
  void on_open(const OpenMessage& open);
  void establish();
  void restart_hold_timer();
  void close(Cause cause, std::optional<NotificationMessage> notification);
  void fall_idle(Cause cause);
  void request(TransportRequest::Kind kind);

  const RouterSetup& setup_;
  SessionTable& table_;
  std::uint32_t neighbor_;
  SessionOwner& owner_;
  const RouterContext& context_;
  BgpSession& session_;
  const NeighborConfig& config_;
};

}  // namespace fedsim
