#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bgp/messages/bgp_message.hpp"
#include "scenarios/model/routing/forwarding_change.hpp"

namespace fedsim {

/// What a router asks of its TCP connection to a neighbour. It has one at most.
struct TransportRequest {
  enum class Kind : std::uint8_t {
    kConnect,  // Drops any connection that there is, and opens a new one.
    kSend,
    kClose,  // What was sent still goes out; the router hears no more of the connection.
  };

  Kind kind = Kind::kSend;
  std::uint32_t neighbor = 0;
  std::uint16_t bytes = 0;  // Of the message on the wire.
  BgpMessage message;
};

/// An UPDATE that the router has worked on.
struct ReceivedUpdate {
  std::uint32_t neighbor = 0;
  UpdateMessage update;
};

/// A prefix has another best route, or one with other attributes.
struct BestRouteChange {
  Prefix prefix;
  SharedAttributes attributes;  // Without the next hop. Null if it has no route left.
  Address next_hop{};
};

struct SessionChange {
  enum class Cause : std::uint8_t {
    kEstablished,
    kHoldTimer,
    kLinkDown,
    kConnectionLost,
    kNotified,
    kCleared,
    kReconfigured,
    kRouterOff,
    kWrongAs,  // In the neighbour's OPEN; such a session never came up.
    kBadOpen,
    kTooManyPrefixes,
  };

  std::uint32_t neighbor = 0;
  Cause cause = Cause::kEstablished;
};

/// What a router did during a call, each list in order. The router only appends.
struct RouterOutput {
  std::vector<TransportRequest> requests;
  /// These hold before the requests are carried out.
  std::vector<ForwardingChange> forwarding;
  std::vector<ReceivedUpdate> updates;
  std::vector<BestRouteChange> best_routes;
  std::vector<SessionChange> sessions;

  void clear() {
    requests.clear();
    forwarding.clear();
    updates.clear();
    best_routes.clear();
    sessions.clear();
  }
};

/// All that a router knows of the world during one call.
struct RouterContext {
  Time now;
  /// The addresses that packets are routed to, in order. Only a prefix that holds one of them needs
  /// forwarding changes.
  std::span<const Address> destinations;
  RouterOutput& output;
};

}  // namespace fedsim
