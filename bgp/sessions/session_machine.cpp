#include "bgp/sessions/session_machine.hpp"

#include <algorithm>
#include <utility>

#include "bgp/messages/message_size.hpp"
#include "bgp/sessions/session_draws.hpp"

namespace fedsim {
namespace {

constexpr Time kPowerOnSpread = 1s;
constexpr Time kLinkUpSpread = 10ms;
constexpr Time kIdleHold = 1s;
constexpr Time kShortestRetry = 1ms;
constexpr Time kWaitForOpen = 240s;  // Where no hold time is set.
constexpr std::uint16_t kShortestHoldSeconds = 3;

// RFC 4271, 4.5, RFC 5492 and RFC 4486.
constexpr NotificationMessage kBadPeerAsNotice{2, 2};
constexpr NotificationMessage kBadIdentifierNotice{2, 3};
constexpr NotificationMessage kBadHoldTimeNotice{2, 6};
constexpr NotificationMessage kBadCapabilityNotice{2, 7};
constexpr NotificationMessage kHoldTimerNotice{4, 0};
constexpr NotificationMessage kWrongStateNotice{5, 0};
constexpr NotificationMessage kTooManyPrefixesNotice{6, 1};
constexpr NotificationMessage kShutdownNotice{6, 2};
constexpr NotificationMessage kResetNotice{6, 4};
constexpr NotificationMessage kReconfiguredNotice{6, 6};

}  // namespace

bool may_connect(const RouterSetup& setup, const BgpSession& session, std::uint32_t neighbor) {
  const NeighborConfig& config = setup.neighbor(neighbor);
  return setup.config().as_number != 0 && config.peer != kNoNode && !config.is_replayed &&
         !config.settings->is_shut_down && config.settings->is_activated && !session.has_overflowed;
}

SessionMachine::SessionMachine(const RouterSetup& setup, SessionTable& table,
                               std::uint32_t neighbor, SessionOwner& owner,
                               const RouterContext& context)
    : setup_(setup),
      table_(table),
      neighbor_(neighbor),
      owner_(owner),
      context_(context),
      session_(table[neighbor]),
      config_(setup.neighbor(neighbor)) {}

bool SessionMachine::dials() const {
  return config_.dials && !config_.settings->is_passive && may_connect(setup_, session_, neighbor_);
}

double SessionMachine::draw_for_connect() {
  return draw_for_session(setup_.seed(), setup_.node(), neighbor_, SessionDraw::kConnect,
                          session_.connect_draws++);
}

std::uint16_t SessionMachine::offered_hold_s() const {
  const std::int64_t seconds = config_.settings->hold / 1s;
  return config_.settings->hold == Time{} ? 0
                                          : static_cast<std::uint16_t>(std::clamp<std::int64_t>(
                                                seconds, kShortestHoldSeconds, 0xffff));
}

Time SessionMachine::keepalive_interval() const {
  const Time third = Time{session_.hold_s * 1s} / 3;
  const Time wanted = config_.settings->keepalive;
  // Both ends draw the same number, so each knows when the other's keepalives would have come.
  const double draw = draw_for_session(setup_.seed(), config_.dials ? setup_.node() : config_.peer,
                                       config_.dials ? neighbor_ : config_.place_at_peer,
                                       SessionDraw::kKeepalive, 0);
  return with_timer_jitter(wanted > Time{} ? std::min(wanted, third) : third, draw);
}

void SessionMachine::on_power_on() {
  if (config_.is_replayed && setup_.config().as_number != 0) {
    session_.peer_id = config_.address;
    establish();
  } else if (dials()) {
    session_.expiry = context_.now + share_of_span(kPowerOnSpread, draw_for_connect());
    table_.rearm(neighbor_);
  }
}

void SessionMachine::on_prospects_changed() {
  const bool can_dial = dials() && owner_.can_reach(neighbor_);
  const bool awaits_first_try = session_.connect_draws == 1 && session_.expiry < kNever;
  if (session_.state == State::kConnect && !can_dial) {
    end(Cause::kLinkDown);
  } else if (session_.state == State::kIdle && can_dial && !awaits_first_try) {
    session_.expiry =
        std::min(session_.expiry, context_.now + share_of_span(kLinkUpSpread, draw_for_connect()));
    table_.rearm(neighbor_);
  }
}

void SessionMachine::connect() {
  if (dials() && owner_.can_reach(neighbor_)) {
    request(TransportRequest::Kind::kConnect);
    session_.state = State::kConnect;
    session_.expiry =
        context_.now + with_timer_jitter(std::max(config_.settings->connect_retry, kShortestRetry),
                                         draw_for_connect());
  } else {
    end(Cause::kLinkDown);
    session_.expiry = kNever;
  }
}

void SessionMachine::on_connected() {
  if (config_.is_replayed) {
    return;
  }
  if (session_.is_established()) {
    fall_idle(Cause::kConnectionLost);
  }
  if (!may_connect(setup_, session_, neighbor_)) {
    request(TransportRequest::Kind::kClose);
    return;
  }
  const bool has_capabilities = config_.settings->offers_capabilities;
  const AsNumber own_as = setup_.as_towards(setup_.group_of(neighbor_));
  send(OpenMessage{.as_number = has_capabilities || own_as <= kLargestShortAs ? own_as : kAsTrans,
                   .router_id = setup_.config().router_id,
                   .hold_s = offered_hold_s(),
                   .offers_long_as = has_capabilities,
                   .offers_refresh = has_capabilities});
  session_.state = State::kOpenSent;
  session_.hold_s = offered_hold_s();
  restart_hold_timer();
}

void SessionMachine::on_disconnected() {
  if (session_.state != State::kIdle && !config_.is_replayed) {
    fall_idle(Cause::kConnectionLost);
  }
}

bool SessionMachine::on_message(const BgpMessage& message) {
  if (session_.state < State::kOpenSent) {
    return false;
  }
  const auto* const open = std::get_if<OpenMessage>(&message);
  const bool is_keepalive = std::holds_alternative<KeepaliveMessage>(message);
  if (std::holds_alternative<NotificationMessage>(message)) {
    close(Cause::kNotified, std::nullopt);
  } else if (session_.state == State::kOpenSent && open != nullptr) {
    on_open(*open);
  } else if (session_.state == State::kOpenConfirm && is_keepalive) {
    establish();
  } else if (session_.is_established() && open == nullptr) {
    restart_hold_timer();
    return !is_keepalive;
  } else {
    close(Cause::kBadOpen, kWrongStateNotice);
  }
  return false;
}

void SessionMachine::on_open(const OpenMessage& open) {
  const bool is_internal = setup_.group_of(neighbor_).kind == PeerKind::kInternal;
  if (open.as_number != config_.remote_as) {
    close(Cause::kWrongAs, kBadPeerAsNotice);
  } else if (open.router_id == Address{} ||
             (is_internal && open.router_id == setup_.config().router_id)) {
    close(Cause::kBadOpen, kBadIdentifierNotice);
  } else if (open.hold_s != 0 && open.hold_s < kShortestHoldSeconds) {
    close(Cause::kBadOpen, kBadHoldTimeNotice);
  } else if (!open.offers_ipv4_unicast) {
    close(Cause::kBadOpen, kBadCapabilityNotice);
  } else {
    session_.peer_id = open.router_id;
    session_.hold_s = std::min(session_.hold_s, open.hold_s);
    session_.has_long_as = open.offers_long_as && config_.settings->offers_capabilities;
    session_.can_refresh = open.offers_refresh;
    session_.state = State::kOpenConfirm;
    send(KeepaliveMessage{});
    restart_hold_timer();
  }
}

void SessionMachine::establish() {
  session_.state = State::kEstablished;
  session_.next_keepalive = session_.hold_s == 0 ? kNever : context_.now + keepalive_interval();
  restart_hold_timer();
  context_.output.sessions.push_back({neighbor_, Cause::kEstablished});
  owner_.on_session_up(neighbor_);
}

void SessionMachine::restart_hold_timer() {
  if (session_.hold_s != 0) {
    session_.expiry = context_.now + session_.hold_s * 1s;
  } else {
    session_.expiry = session_.is_established() ? kNever : context_.now + kWaitForOpen;
  }
  table_.rearm(neighbor_);
}

void SessionMachine::on_timer() {
  if (session_.rests()) {
    return;
  }
  if (session_.expiry <= context_.now) {
    if (session_.state < State::kOpenSent) {
      connect();
    } else {
      end(Cause::kHoldTimer);
    }
  } else if (session_.next_keepalive <= context_.now) {
    send(KeepaliveMessage{});
    session_.next_keepalive = context_.now + keepalive_interval();
  }
  table_.rearm(neighbor_);
}

void SessionMachine::require_keepalives() {
  if (session_.rests() && session_.next_keepalive < context_.now) {
    const Time interval = keepalive_interval();
    const Time last =
        context_.now - Time{1} - (context_.now - Time{1} - session_.next_keepalive) % interval;
    session_.next_keepalive = last + interval;
    session_.expiry = std::max(session_.expiry, last + session_.hold_s * 1s);
  }
  session_.needs_keepalives = true;
  table_.rearm(neighbor_);
}

void SessionMachine::send(BgpMessage message) {
  const auto bytes = static_cast<std::uint16_t>(message_size(message, session_.has_long_as));
  context_.output.requests.push_back(
      {TransportRequest::Kind::kSend, neighbor_, bytes, std::move(message)});
}

void SessionMachine::request(TransportRequest::Kind kind) {
  context_.output.requests.push_back({.kind = kind, .neighbor = neighbor_});
}

void SessionMachine::end(Cause cause) {
  switch (cause) {
    case Cause::kHoldTimer:
      return close(cause, kHoldTimerNotice);
    case Cause::kTooManyPrefixes:
      session_.has_overflowed = true;
      return close(cause, kTooManyPrefixesNotice);
    case Cause::kCleared:
      return close(cause, kResetNotice);
    case Cause::kReconfigured:
      return close(cause, config_.settings->is_shut_down ? kShutdownNotice : kReconfiguredNotice);
    default:
      return close(cause, std::nullopt);
  }
}

void SessionMachine::close(Cause cause, std::optional<NotificationMessage> notification) {
  if (session_.state == State::kIdle) {
    return;
  }
  if (!config_.is_replayed) {
    if (notification && session_.state >= State::kOpenSent) {
      send(*notification);
    }
    request(TransportRequest::Kind::kClose);
  }
  fall_idle(cause);
}

void SessionMachine::fall_idle(Cause cause) {
  const bool was_established = session_.is_established();
  session_.state = State::kIdle;
  session_.next_keepalive = kNever;
  session_.mrai_end = {};
  session_.has_held_updates = false;
  const bool was_ordered = cause == Cause::kCleared || cause == Cause::kReconfigured;
  const Time pause = was_established || was_ordered
                         ? kIdleHold
                         : std::max(config_.settings->connect_retry, kShortestRetry);
  session_.expiry = dials() && owner_.can_reach(neighbor_)
                        ? context_.now + with_timer_jitter(pause, draw_for_connect())
                        : kNever;
  table_.rearm(neighbor_);
  if (was_established || cause == Cause::kWrongAs || cause == Cause::kBadOpen) {
    context_.output.sessions.push_back({neighbor_, cause});
  }
  if (was_established) {
    owner_.on_session_down(neighbor_);
  }
}

}  // namespace fedsim
