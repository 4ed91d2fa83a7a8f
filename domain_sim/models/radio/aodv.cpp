// Forwards the flows' packets.

#include "domain_sim/models/radio/aodv.hpp"

#include <algorithm>
#include <iterator>

namespace fedsim {
namespace {

constexpr std::size_t kMostWaitingForRoutes = 64;
/// Neighbours that pass on one broadcast would otherwise all send at once.
constexpr Time kBroadcastJitter = 10ms;

}  // namespace

Aodv::Aodv(const RadioSpec& spec, std::uint64_t seed)
    : dcf_(spec, seed),
      is_direct_(spec.settings.routing == RadioRouting::kDirect),
      hello_period_(is_direct_ ? Time{} : spec.settings.hello) {
  nodes_.reserve(spec.nodes.size());
  for (const RadioNode& node : spec.nodes) {
    nodes_.push_back({.jitter = {seed, index(node.node), Purpose::kRadioJitter}});
  }
}

void Aodv::step() {
  const RadioTimer timer = dcf_.agenda.take();
  if (timer.kind == RadioTimer::Kind::kRouting) {
    on_timer(timer.radio, timer.time);
  } else {
    dcf_.on_timer(timer, *this);
  }
}

void Aodv::send(RadioIndex radio, const AirPacket& packet, Time now) {
  Node& node = nodes_[radio];
  node.carries_until = now + kActiveRouteTimeout;
  if (is_direct_) {
    enqueue(radio, packet.destination, packet, now);
    return;
  }
  if (AodvRoute& route = node.table.entry(packet.destination, now); route.is_valid()) {
    route.expires = std::max(route.expires, now + kActiveRouteTimeout);
    route.has_users = route.has_users || packet.origin != radio;
    enqueue(radio, route.next_hop, packet, now);
    return;
  }
  if (node.waiting.size() == kMostWaitingForRoutes) {
    fates.emplace_back(node.waiting.front(), AirFate::kNoRoute);
    node.waiting.erase(node.waiting.begin());
  }
  node.waiting.push_back(packet);
  discover(radio, packet, now);
}

void Aodv::enqueue(RadioIndex radio, RadioIndex to, const AirPacket& packet, Time now) {
  if (const auto dropped = dcf_.send(radio, to, packet, now); dropped && dropped->is_data()) {
    fates.emplace_back(*dropped, AirFate::kOverflow);
  }
}

void Aodv::broadcast_soon(RadioIndex radio, const AirPacket& packet, Time now) {
  Node& node = nodes_[radio];
  const Time time = now + Time{node.jitter.below(kBroadcastJitter.count())};
  node.broadcasts.emplace_back(time, packet);
  dcf_.agenda.add({time, radio, RadioTimer::Kind::kRouting});
}

void Aodv::on_timer(RadioIndex radio, Time now) {
  Node& node = nodes_[radio];
  for (const auto& [time, packet] : node.broadcasts) {
    if (time > now) {
      continue;
    }
    enqueue(radio, kEveryRadio, packet, now);
    if (logs_requests && packet.kind == AirPacket::Kind::kRequest &&
        packet.destination != kNoRadio) {
      const auto number = static_cast<std::uint32_t>(
          scramble(std::uint64_t{packet.origin} << 32 | packet.origin_sequence));
      request_log.push_back({now, packet.flow, radio, packet.ttl, number});
    }
  }
  std::erase_if(node.broadcasts, [now](const auto& each) { return each.first <= now; });

  for (std::size_t at = node.discoveries.size(); at-- > 0;) {
    if (Discovery& discovery = node.discoveries[at];
        discovery.deadline <= now && !widen(radio, discovery, now)) {
      for (const AirPacket& packet : end_discovery(radio, discovery.destination)) {
        fates.emplace_back(packet, AirFate::kNoRoute);
      }
    }
  }
}

std::vector<AirPacket> Aodv::end_discovery(RadioIndex radio, RadioIndex destination) {
  Node& node = nodes_[radio];
  const auto is_for_it = [destination](const auto& each) {
    return each.destination == destination;
  };
  std::vector<AirPacket> packets;
  std::ranges::copy_if(node.waiting, std::back_inserter(packets), is_for_it);
  std::erase_if(node.waiting, is_for_it);
  std::erase_if(node.discoveries, is_for_it);
  return packets;
}

void Aodv::release_waiting(RadioIndex radio, RadioIndex destination, Time now) {
  if (!nodes_[radio].discoveries.empty()) {
    for (const AirPacket& packet : end_discovery(radio, destination)) {
      send(radio, packet, now);
    }
  }
}

void Aodv::on_packet(RadioIndex radio, RadioIndex from, const AirPacket& packet, Time now) {
  if (packet.kind == AirPacket::Kind::kRequest) {
    on_request(radio, from, packet, now);
  } else if (packet.kind == AirPacket::Kind::kReply) {
    on_reply(radio, from, packet, now);
  } else if (packet.kind == AirPacket::Kind::kError) {
    on_error(radio, from, packet, now);
  } else if (packet.kind == AirPacket::Kind::kHello) {
    on_hello(radio, packet, now);
  } else {
    on_data(radio, from, packet, now);
  }
}

void Aodv::on_data(RadioIndex radio, RadioIndex from, AirPacket packet, Time now) {
  ++packet.hops;
  AodvTable& table = nodes_[radio].table;
  if (AodvRoute& back = table.entry(packet.origin, now); back.next_hop == from) {
    back.expires = std::max(back.expires, now + kActiveRouteTimeout);
  }
  if (packet.destination == radio) {
    fates.emplace_back(packet, AirFate::kLanded);
    greet(radio, now);
    return;
  }
  AodvRoute& route = table.entry(packet.destination, now);
  if (!route.is_valid()) {
    fates.emplace_back(packet, AirFate::kNoRoute);
    report_error(radio, route, now);
  } else if (--packet.ttl == 0) {
    fates.emplace_back(packet, AirFate::kExpired);
    break_route(radio, route, now);  // Its own traffic would keep a loop alive.
  } else {
    send(radio, packet, now);
  }
}

void Aodv::on_failure(RadioIndex radio, const AirDelivery& delivery, Time now) {
  if (delivery.packet.is_data() && !delivery.is_gone) {
    fates.emplace_back(delivery.packet, AirFate::kLinkBroken);
  }
  if (is_direct_) {
    return;
  }
  for (AodvRoute& route : nodes_[radio].table.routes) {
    if (route.next_hop == delivery.to && route.expires > now) {
      break_route(radio, route, now);
    }
  }
  const auto takes_the_link = [&](const AirDelivery& each) { return each.to == delivery.to; };
  for (const AirPacket& packet : dcf_.withdraw(radio, takes_the_link)) {
    if (!packet.is_data()) {
      continue;
    }
    if (packet.origin == radio || table(radio).entry(packet.destination, now).is_valid()) {
      send(radio, packet, now);
    } else {
      fates.emplace_back(packet, AirFate::kLinkBroken);
    }
  }
}

}  // namespace fedsim
