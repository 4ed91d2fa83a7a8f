#pragma once

#include <ns3/ipv4-route.h>
#include <ns3/ipv4-routing-protocol.h>
#include <ns3/random-variable-stream.h>
#include <ns3/virtual-net-device.h>

#include <vector>

#include "domain_sim/ns3/ledger.hpp"
#include "domain_sim/ns3/model.hpp"
#include "domain_sim/ns3/stand_in.hpp"

namespace fedsim::ns3_domain {

/// A slice as ns-3 nodes with IP stacks. Each route has a destination address of its own, by which
/// nodes forward. A stand-in leads from one node's virtual device to another's.
class Network {
 public:
  Network(const protocol::Slice& slice, Model& model, Ledger& ledger);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  /// Takes the run's effects, and schedules its sends. They must outlive the run.
  void begin(const protocol::Run& run);

  [[nodiscard]] ns3::Ptr<ns3::Node> first_node(std::uint32_t route) const {
    return nodes_.Get(slice_.routes[route].from);
  }
  [[nodiscard]] static ns3::Ipv4Address address_of(std::uint32_t route);

 private:
  class Routing;

  struct Hop {
    ns3::Ptr<ns3::Ipv4Route> way;
    StandIn stand_in;
  };

  void add_nodes();
  /// Returns a route over it.
  ns3::Ipv4Route add_link(const protocol::Link& link, Model& model);
  ns3::Ipv4Address add_interface(const ns3::Ptr<ns3::NetDevice>& device, std::uint32_t host);
  void add_hops(const std::vector<ns3::Ipv4Route>& ways);
  void send_datagram(const protocol::Sends& sends);
  void cross_stand_in(const ns3::Ptr<ns3::Packet>& packet);
  void note_drop(const ns3::Packet& packet);

  const protocol::Slice& slice_;
  Ledger& ledger_;
  ns3::NodeContainer nodes_;
  std::vector<ns3::Ptr<ns3::VirtualNetDevice>> gates_;  // By node.
  std::vector<std::vector<Hop>> hops_;                  // By route and stage.
  std::uint32_t subnets_ = 0;
  ns3::Ptr<ns3::UniformRandomVariable> chance_ = ns3::CreateObject<ns3::UniformRandomVariable>();
};

}  // namespace fedsim::ns3_domain
