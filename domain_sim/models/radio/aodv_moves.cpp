// Lets nodes and packets leave one domain and enter another.

#include <algorithm>

#include "domain_sim/models/radio/aodv.hpp"

namespace fedsim {

void Aodv::switch_off_if_idle(RadioIndex radio, Time now) {
  Node& node = nodes_[radio];
  if (node.carries_until <= now && data_at(radio).empty()) {
    dcf_.medium.set_on(radio, false);
    dcf_.withdraw(radio, [](const AirDelivery& /*any*/) { return true; });
    node = {.jitter = node.jitter, .sequence = node.sequence};
  }
}

Aodv::Identity Aodv::identity(RadioIndex radio) const {
  return {radio, nodes_[radio].sequence, nodes_[radio].jitter, dcf_.draws(radio)};
}

void Aodv::take_on(const Identity& identity) {
  Node& node = nodes_.at(identity.radio);
  // Nodes here may remember a higher number, and would take a lower one for old news.
  node.sequence = std::max(node.sequence, identity.sequence);
  if (!medium().is_on(identity.radio)) {
    node.jitter = identity.jitter;
    dcf_.draws(identity.radio) = identity.back_off;
  }
}

std::vector<AirPacket> Aodv::data_at(RadioIndex radio) const {
  std::vector<AirPacket> packets;
  for (const AirDelivery& delivery : dcf_.queue(radio)) {
    if (delivery.packet.is_data() && !delivery.is_gone) {
      packets.push_back(delivery.packet);
    }
  }
  packets.insert(packets.end(), nodes_[radio].waiting.begin(), nodes_[radio].waiting.end());
  return packets;
}

void Aodv::resume(RadioIndex radio, const Discovery& discovery, Time now) {
  Node& node = nodes_.at(radio);
  if (!node.table.entry(discovery.destination, now).is_valid() &&
      !node.searches_for(discovery.destination)) {
    node.discoveries.push_back(discovery);
    dcf_.agenda.add({std::max(now, discovery.deadline), radio, RadioTimer::Kind::kRouting});
  }
}

void Aodv::remove_data(RadioIndex radio, const std::function<bool(const AirPacket&)>& is_chosen) {
  dcf_.withdraw(radio, [&](const AirDelivery& delivery) {
    return delivery.packet.is_data() && is_chosen(delivery.packet);
  });
  Node& node = nodes_[radio];
  if (std::erase_if(node.waiting, is_chosen) > 0) {
    std::erase_if(node.discoveries, [&](const Discovery& discovery) {
      return std::ranges::count(node.waiting, discovery.destination, &AirPacket::destination) == 0;
    });
  }
}

}  // namespace fedsim
