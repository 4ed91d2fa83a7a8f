// Moves radios, and what flows have in the air, from one domain to another.

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <cereal/types/map.hpp>
#include <cereal/types/set.hpp>

#include "common/wire/wire.hpp"
#include "domain_sim/models/radio/radio_field.hpp"

namespace fedsim {
namespace {

struct RadioShipment {
  std::vector<Aodv::Identity> radios;
  std::vector<FlowId> flows;
  std::vector<std::pair<RadioIndex, AirPacket>> packets;
  std::set<RadioIndex> ends;  // Of the flows.
  std::vector<std::pair<RadioIndex, AodvRoute>> routes;
  std::map<std::pair<RadioIndex, RadioIndex>, Aodv::Discovery> searches;  // By radio and goal.

  void serialize(auto& archive) { archive(radios, flows, packets, ends, routes, searches); }
};

/// Routes from two domains could form loops, so all that lead to a radio come from one.
void replace_routes(Aodv& aodv, const RadioShipment& shipment, std::vector<bool>& has_routes_to,
                    Time now) {
  const auto is_replaced = [&](const AodvRoute& route) {
    return shipment.ends.contains(route.destination) && !has_routes_to.at(route.destination);
  };
  for (RadioIndex radio = 0; radio < has_routes_to.size() && !shipment.ends.empty(); ++radio) {
    std::erase_if(aodv.table(radio).routes, is_replaced);
  }
  for (const auto& [radio, route] : shipment.routes) {
    if (is_replaced(route) && (route.has_users || aodv.medium().is_on(radio))) {
      aodv.switch_on(radio);
      aodv.table(radio).entry(route.destination, now) = route;
    }
  }
  for (const RadioIndex end : shipment.ends) {
    has_routes_to.at(end) = true;
  }
}

void switch_radios(Aodv& aodv, const Slice& slice, Time now) {
  for (RadioIndex radio = 0; radio < slice.radio->nodes.size(); ++radio) {
    if (!slice.area || std::ranges::binary_search(slice.area->closure, radio)) {
      aodv.switch_on(radio);
    } else if (aodv.medium().is_on(radio)) {
      aodv.switch_off_if_idle(radio, now);
    }
  }
}

}  // namespace

std::string RadioField::ship(const Network& network, std::span<const FlowId> flows,
                             std::span<const RadioIndex> radios, Time now) const {
  const Layout& layout = network.layout();
  const RadioSpec& spec = *layout.slice.radio;
  RadioShipment shipment;
  for (const FlowId id : flows) {
    const std::uint32_t flow = layout.slice.find_flow(id);
    if (flow != kNoIndex && air_steps_[flow][0] != kNoIndex) {
      const ArcId arc = layout.arc_of_link(network.step(air_steps_[flow][0]).target()).id;
      shipment.flows.push_back(id);
      shipment.ends.insert({spec.tail(arc), spec.head(arc)});
    }
  }
  for (RadioIndex radio = 0; radio < spec.nodes.size(); ++radio) {
    if (shipment.ends.contains(radio) || std::ranges::binary_search(radios, radio)) {
      shipment.radios.push_back(aodv_.identity(radio));
    }
    if (shipment.flows.empty()) {
      continue;
    }
    for (const AirPacket& packet : aodv_.data_at(radio)) {
      if (std::ranges::binary_search(shipment.flows, packet.flow)) {
        shipment.packets.emplace_back(radio, packet);
      }
    }
    for (const AodvRoute& route : aodv_.table(radio).routes) {
      // A broken route tells a flow's end how wide its next search must be.
      if (shipment.ends.contains(route.destination) &&
          (shipment.ends.contains(radio) || (route.is_valid() && route.expires > now))) {
        shipment.routes.emplace_back(radio, route);
      }
    }
    for (const Aodv::Discovery& search : aodv_.discoveries(radio)) {
      if (shipment.ends.contains(search.destination)) {
        shipment.searches[{radio, search.destination}] = search;
      }
    }
  }
  return to_wire(shipment);
}

void RadioField::join(const Network& network, std::span<const std::string> shipments, Time now) {
  const Slice& slice = network.layout().slice;
  std::vector<bool> has_routes_to = is_flow_end_;
  has_routes_to.resize(slice.radio->nodes.size());
  find_air_steps(network);
  outcomes.clear();
  joined_ = now;

  std::vector<RadioShipment> arrivals;
  std::set<FlowId> replaced;
  for (const std::string& bytes : shipments) {
    const RadioShipment& shipment = arrivals.emplace_back(from_wire<RadioShipment>(bytes));
    replaced.insert(shipment.flows.begin(), shipment.flows.end());
    for (const Aodv::Identity& identity : shipment.radios) {
      aodv_.take_on(identity);
    }
  }
  const auto is_stale = [&](const AirPacket& packet) {
    const std::uint32_t flow = slice.find_flow(packet.flow);
    return flow == kNoIndex || air_steps_[flow][index(packet.direction)] == kNoIndex ||
           replaced.contains(packet.flow);
  };
  std::erase_if(aodv_.fates, [&](const auto& each) { return is_stale(each.first); });
  for (RadioIndex radio = 0; radio < slice.radio->nodes.size(); ++radio) {
    if (aodv_.medium().is_on(radio)) {
      aodv_.remove_data(radio, is_stale);
    }
  }
  switch_radios(aodv_, slice, now);
  replaced.clear();  // What comes now is the replacement.
  for (const RadioShipment& shipment : arrivals) {
    replace_routes(aodv_, shipment, has_routes_to, now);
    for (const auto& [radio, packet] : shipment.packets) {
      if (!is_stale(packet)) {
        aodv_.switch_on(radio);
        if (const auto search = shipment.searches.find({radio, packet.destination});
            search != shipment.searches.end()) {
          aodv_.resume(radio, search->second, now);
        }
        aodv_.send(radio, packet, now);
      }
    }
  }
}

}  // namespace fedsim
