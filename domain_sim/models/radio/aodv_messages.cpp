// Route requests, replies and errors, with the constants of RFC 3561.

#include <algorithm>

#include "domain_sim/models/radio/aodv.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {
namespace {

constexpr std::uint16_t kRouteRequestBytes = kUdpHeaderBytes + 24;
constexpr std::uint16_t kRouteReplyBytes = kUdpHeaderBytes + 20;
constexpr std::uint16_t kRouteErrorBytes = kUdpHeaderBytes + 12;

constexpr int kTtlIncrement = 2;
constexpr int kTtlThreshold = 7;
constexpr int kNetDiameter = 35;
constexpr int kRequestRetries = 2;
constexpr int kAllowedHelloLoss = 2;
constexpr int kTimeoutBuffer = 2;
constexpr Time kNodeTraversalTime = 40ms;
constexpr Time kNetTraversalTime = 2 * kNetDiameter * kNodeTraversalTime;
/// A node starts at most ten requests and ten errors a second.
constexpr Time kMessageSpacing = 100ms;
constexpr Time kMessageCredit = 1s - kMessageSpacing;

/// Requests from outside take turns at this many origins, which are no radios.
constexpr std::uint32_t kOutsideOrigins = 8;

std::uint8_t ring_ttl(int wanted) {
  return static_cast<std::uint8_t>(wanted > kTtlThreshold ? kNetDiameter : wanted);
}

}  // namespace

void Aodv::discover(RadioIndex radio, const AirPacket& packet, Time now) {
  Node& node = nodes_[radio];
  if (node.searches_for(packet.destination)) {
    return;
  }
  const int last_hops = node.table.entry(packet.destination, now).hops;
  const int ttl = last_hops > 0 ? std::min(last_hops + kTtlIncrement, kNetDiameter) : 1;
  node.discoveries.push_back({.destination = packet.destination,
                              .flow = packet.flow,
                              .ttl = static_cast<std::uint8_t>(ttl)});
  request(radio, node.discoveries.back(), now);
}

bool Aodv::widen(RadioIndex radio, Discovery& discovery, Time now) {
  if (discovery.ttl == kNetDiameter && discovery.retries++ == kRequestRetries) {
    return false;
  }
  discovery.ttl = ring_ttl(discovery.ttl + kTtlIncrement);
  request(radio, discovery, now);
  return true;
}

void Aodv::request(RadioIndex radio, Discovery& discovery, Time now) {
  Node& node = nodes_[radio];
  const Time start = std::max(now, node.requests_paid - kMessageCredit);
  node.requests_paid = std::max(node.requests_paid, start) + kMessageSpacing;
  broadcast_soon(radio,
                 {.kind = AirPacket::Kind::kRequest,
                  .ttl = discovery.ttl,
                  .bytes = kRouteRequestBytes,
                  .flow = discovery.flow,
                  .origin = radio,
                  .destination = discovery.destination,
                  .origin_sequence = ++node.sequence,
                  .destination_sequence = node.table.entry(discovery.destination, now).sequence},
                 start);
  discovery.deadline = start + (discovery.ttl == kNetDiameter
                                    ? kNetTraversalTime * (1 << discovery.retries)
                                    : 2 * kNodeTraversalTime * (discovery.ttl + kTimeoutBuffer));
  dcf_.agenda.add({discovery.deadline, radio, RadioTimer::Kind::kRouting});
}

void Aodv::flood(RadioIndex radio, std::uint8_t ttl, Time at) {
  ++outside_floods_;
  broadcast_soon(radio,
                 {.kind = AirPacket::Kind::kRequest,
                  .ttl = ttl,
                  .bytes = kRouteRequestBytes,
                  .origin = kNoRadio - 1 - outside_floods_ % kOutsideOrigins,
                  .destination = kNoRadio,
                  .origin_sequence = outside_floods_ / kOutsideOrigins + 1},
                 at);
}

void Aodv::learn(RadioIndex radio, const AodvRoute& offer, Time now) {
  AodvRoute& route = table(radio).entry(offer.destination, now);
  if (offer.sequence > route.sequence ||
      (offer.sequence == route.sequence && (!route.is_valid() || offer.hops < route.hops))) {
    route.next_hop = offer.next_hop;
    route.sequence = offer.sequence;
    route.hops = offer.hops;
  }
  if (route.next_hop == offer.next_hop) {
    route.expires = std::max(route.expires, offer.expires);
    release_waiting(radio, offer.destination, now);
  }
}

// A node raises its sequence number for each request, so that number also names the request.
void Aodv::on_request(RadioIndex radio, RadioIndex from, const AirPacket& heard, Time now) {
  if (heard.origin == radio ||
      !table(radio).entry(heard.origin, now).note_request(heard.origin_sequence)) {
    return;
  }
  AirPacket request = heard;
  ++request.hops;
  learn(radio,
        {.destination = request.origin,
         .next_hop = from,
         .sequence = request.origin_sequence,
         .expires = now + 2 * (kNetTraversalTime - request.hops * kNodeTraversalTime),
         .hops = request.hops},
        now);
  if ((request.destination == kNoRadio || !answer(radio, request, now)) && --request.ttl > 0) {
    broadcast_soon(radio, request, now);
  }
}

bool Aodv::answer(RadioIndex radio, AirPacket& request, Time now) {
  Node& node = nodes_[radio];
  AirPacket reply{.kind = AirPacket::Kind::kReply,
                  .bytes = kRouteReplyBytes,
                  .origin = request.origin,
                  .destination = request.destination,
                  .lifetime = 2 * kActiveRouteTimeout};
  if (request.destination == radio) {
    reply.destination_sequence = node.sequence =
        std::max(node.sequence, request.destination_sequence);
  } else {
    AodvRoute& route = node.table.entry(request.destination, now);
    if (!route.is_valid() || route.sequence < request.destination_sequence) {
      request.destination_sequence = std::max(request.destination_sequence, route.sequence);
      return false;
    }
    route.has_users = true;
    reply.destination_sequence = route.sequence;
    reply.hops = route.hops;
    reply.lifetime = route.expires - now;
  }
  pass_reply(radio, reply, now);
  return true;
}

void Aodv::pass_reply(RadioIndex radio, const AirPacket& reply, Time now) {
  if (AodvRoute& back = table(radio).entry(reply.origin, now); back.is_valid()) {
    back.expires = std::max(back.expires, now + kActiveRouteTimeout);
    enqueue(radio, back.next_hop, reply, now);
  }
}

void Aodv::on_reply(RadioIndex radio, RadioIndex from, AirPacket reply, Time now) {
  if (reply.destination == radio || ++reply.hops >= kTimeToLive) {
    return;
  }
  learn(radio,
        {.destination = reply.destination,
         .next_hop = from,
         .sequence = reply.destination_sequence,
         .expires = now + reply.lifetime,
         .hops = reply.hops},
        now);
  if (AodvRoute& route = table(radio).entry(reply.destination, now);
      reply.origin != radio && route.is_valid()) {
    route.has_users = true;
    pass_reply(radio, reply, now);
  }
}

void Aodv::on_error(RadioIndex radio, RadioIndex from, const AirPacket& error, Time now) {
  if (AodvRoute& route = table(radio).entry(error.destination, now); route.next_hop == from) {
    route.sequence = std::max(route.sequence + 1, error.destination_sequence) - 1;
    break_route(radio, route, now);
  }
}

// A request that collides at its destination arrives there by a relay, and the needless hop would
// then last as long as its traffic. Only the ends of flows greet, since only routes to them matter.
void Aodv::greet(RadioIndex radio, Time now) {
  Node& node = nodes_[radio];
  if (hello_period_ > Time{} && node.next_hello <= now) {
    node.next_hello = now + hello_period_;
    broadcast_soon(radio,
                   {.kind = AirPacket::Kind::kHello,
                    .bytes = kRouteReplyBytes,
                    .destination = radio,
                    .destination_sequence = node.sequence},
                   now);
  }
}

void Aodv::on_hello(RadioIndex radio, const AirPacket& hello, Time now) {
  // A route of one hop cannot loop, so it beats any other, however fresh.
  const std::uint32_t known = table(radio).entry(hello.destination, now).sequence;
  learn(radio,
        {.destination = hello.destination,
         .next_hop = hello.destination,
         .sequence = std::max(known, hello.destination_sequence),
         .expires = now + kAllowedHelloLoss * hello_period_,
         .hops = 1},
        now);
}

void Aodv::break_route(RadioIndex radio, AodvRoute& route, Time now) {
  const bool has_users = route.has_users;
  route.invalidate(now);
  if (has_users) {
    report_error(radio, route, now);
  }
}

void Aodv::report_error(RadioIndex radio, const AodvRoute& route, Time now) {
  Node& node = nodes_[radio];
  if (node.errors_paid - kMessageCredit <= now) {
    node.errors_paid = std::max(node.errors_paid, now) + kMessageSpacing;
    broadcast_soon(radio,
                   {.kind = AirPacket::Kind::kError,
                    .bytes = kRouteErrorBytes,
                    .destination = route.destination,
                    .destination_sequence = route.sequence},
                   now);
  }
}

}  // namespace fedsim
