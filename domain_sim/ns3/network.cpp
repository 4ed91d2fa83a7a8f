#include "domain_sim/ns3/network.hpp"

#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-l3-protocol.h>
#include <ns3/ipv4-list-routing.h>
#include <ns3/names.h>
#include <ns3/tcp-header.h>
#include <ns3/tcp-l4-protocol.h>
#include <ns3/traffic-control-layer.h>
#include <ns3/udp-header.h>
#include <ns3/udp-l4-protocol.h>

#include "common/errors/errors.hpp"
#include "domain_sim/ns3/clock.hpp"

namespace fedsim::ns3_domain {
namespace {

constexpr std::uint32_t kFirstRouteAddress = 0x0a000001;  // 10.0.0.1
constexpr std::uint32_t kFirstSubnet = 0xac100000;        // 172.16.0.0
constexpr std::uint32_t kIpHeaderBytes = 20;
constexpr std::uint32_t kDatagramHeaderBytes = 28;
constexpr std::int16_t kBeforeOtherRouting = 100;

using PacketTrace = ns3::Callback<void, ns3::Ptr<const ns3::Packet>>;
using ItemTrace = ns3::Callback<void, ns3::Ptr<const ns3::QueueDiscItem>>;

}  // namespace

/// Takes the packets of routes, and leaves all others to ns-3's own routing.
class Network::Routing : public ns3::Ipv4RoutingProtocol {
 public:
  Routing(Network& network, std::uint32_t node) : network_(network), node_(node) {}

  // Only TCP asks: with each segment, and without one for its own address.
  ns3::Ptr<ns3::Ipv4Route> RouteOutput(ns3::Ptr<ns3::Packet> packet, const ns3::Ipv4Header& header,
                                       ns3::Ptr<ns3::NetDevice> /*device*/,
                                       ns3::Socket::SocketErrno& error) override {
    const std::uint32_t route = header.GetDestination().Get() - kFirstRouteAddress;
    if (route >= network_.hops_.size()) {
      return nullptr;
    }
    if (ns3::TcpHeader tcp; packet) {
      network_.ledger_.launch(*packet, route, packet->GetSize() + kIpHeaderBytes,
                              packet->PeekHeader(tcp) < packet->GetSize());
    }
    error = ns3::Socket::ERROR_NOTERROR;
    return network_.hops_[route].front().way;
  }

  bool RouteInput(ns3::Ptr<const ns3::Packet> packet, const ns3::Ipv4Header& header,
                  ns3::Ptr<const ns3::NetDevice> device, UnicastForwardCallback forward,
                  MulticastForwardCallback /*spread*/, LocalDeliverCallback deliver,
                  ErrorCallback /*fail*/) override {
    Ledger& ledger = network_.ledger_;
    Ledger::Flight* flight = ledger.find(*packet);
    if (flight == nullptr) {
      return false;
    }
    const protocol::Stage& stage = network_.slice_.routes[flight->route].stages[flight->stage];
    if (stage.to != node_) {
      return true;  // A model has doubled it.
    }
    if (stage.loss > 0 && network_.chance_->GetValue() < stage.loss) {
      ledger.lose(*flight, &protocol::Bin::lost);
    } else if (ledger.pass(*flight, header.GetEcn() == ns3::Ipv4Header::ECN_CE)) {
      forward(network_.hops_[flight->route][flight->stage].way, packet, header);
    } else if (header.GetProtocol() == ns3::TcpL4Protocol::PROT_NUMBER) {
      deliver(packet, header, ip_->GetInterfaceForDevice(device));
    }
    return true;
  }

  void SetIpv4(ns3::Ptr<ns3::Ipv4> ip) override { ip_ = ns3::PeekPointer(ip); }
  void NotifyInterfaceUp(std::uint32_t /*interface*/) override {}
  void NotifyInterfaceDown(std::uint32_t /*interface*/) override {}
  void NotifyAddAddress(std::uint32_t /*interface*/, ns3::Ipv4InterfaceAddress /*it*/) override {}
  void NotifyRemoveAddress(std::uint32_t /*interface*/, ns3::Ipv4InterfaceAddress /*it*/) override {
  }
  void PrintRoutingTable(ns3::Ptr<ns3::OutputStreamWrapper> /*out*/,
                         ns3::Time::Unit /*unit*/) const override {}

 private:
  Network& network_;
  std::uint32_t node_;
  ns3::Ipv4* ip_ = nullptr;
};

Network::Network(const protocol::Slice& slice, Model& model, Ledger& ledger)
    : slice_(slice), ledger_(ledger) {
  model.report_drop = [this](const ns3::Ptr<const ns3::Packet>& packet) { note_drop(*packet); };
  add_nodes();
  Model of_shadows;
  std::vector<ns3::Ipv4Route> ways;
  for (const protocol::Link& link : slice.links) {
    ways.push_back(add_link(link, link.is_own ? model : of_shadows));
  }
  add_hops(ways);
}

ns3::Ipv4Address Network::address_of(std::uint32_t route) {
  return ns3::Ipv4Address(kFirstRouteAddress + route);
}

void Network::add_nodes() {
  nodes_.Create(static_cast<std::uint32_t>(slice_.nodes.size()));
  ns3::InternetStackHelper stack;
  stack.SetIpv6StackInstall(false);
  stack.Install(nodes_);
  const auto cross = [this](const ns3::Ptr<ns3::Packet>& packet, const ns3::Address& /*from*/,
                            const ns3::Address& /*to*/, std::uint16_t /*protocol*/) {
    cross_stand_in(packet);
    return true;
  };
  for (std::uint32_t at = 0; at < nodes_.GetN(); ++at) {
    const ns3::Ptr<ns3::Node> node = nodes_.Get(at);
    ns3::Names::Add(ns3::Ptr<ns3::Object>(), slice_.nodes[at], node);
    ns3::DynamicCast<ns3::Ipv4ListRouting>(node->GetObject<ns3::Ipv4>()->GetRoutingProtocol())
        ->AddRoutingProtocol(ns3::CreateObject<Routing>(*this, at), kBeforeOtherRouting);
    node->GetObject<ns3::TrafficControlLayer>()->TraceConnectWithoutContext(
        "TcDrop", PacketTrace([this](const auto& packet) { note_drop(*packet); }));
    const auto& gate = gates_.emplace_back(ns3::CreateObject<ns3::VirtualNetDevice>());
    gate->SetMtu(UINT16_MAX);
    gate->SetSendCallback(ns3::VirtualNetDevice::SendCallback(cross));
    node->AddDevice(gate);
    add_interface(gate, 1);
    ++subnets_;
  }
}

// ns-3's address helper would add a queue disc of its own.
ns3::Ipv4Address Network::add_interface(const ns3::Ptr<ns3::NetDevice>& device,
                                        std::uint32_t host) {
  const ns3::Ipv4Address address(kFirstSubnet + 4 * subnets_ + host);
  const auto ip = device->GetNode()->GetObject<ns3::Ipv4>();
  const std::uint32_t interface = ip->AddInterface(device);
  ip->AddAddress(interface, {address, ns3::Ipv4Mask("255.255.255.252")});
  ip->SetUp(interface);
  return address;
}

ns3::Ipv4Route Network::add_link(const protocol::Link& link, Model& model) {
  const BuiltLink built = model.make_link(link, {nodes_.Get(link.from), nodes_.Get(link.to)});
  if (built.devices.GetN() != 2 || built.devices.Get(0)->GetNode() != nodes_.Get(link.from) ||
      built.devices.Get(1)->GetNode() != nodes_.Get(link.to)) {
    throw RunError("make_link must return a device of '" + slice_.nodes[link.from] +
                   "', and then one of '" + slice_.nodes[link.to] + "'");
  }
  ns3::Ipv4Route way;
  way.SetOutputDevice(built.devices.Get(0));
  way.SetSource(add_interface(built.devices.Get(0), 1));
  way.SetGateway(add_interface(built.devices.Get(1), 2));
  ++subnets_;

  const PacketTrace on_drop([this](const auto& packet) { note_drop(*packet); });
  for (const char* trace : {"MacTxDrop", "PhyTxDrop", "PhyRxDrop"}) {
    built.devices.Get(0)->TraceConnectWithoutContext(trace, on_drop);
    built.devices.Get(1)->TraceConnectWithoutContext(trace, on_drop);
  }
  if (built.queue_disc) {
    nodes_.Get(link.from)->GetObject<ns3::TrafficControlLayer>()->SetRootQueueDiscOnDevice(
        built.devices.Get(0), built.queue_disc);
    built.queue_disc->TraceConnectWithoutContext(
        "Drop", ItemTrace([this](const auto& item) { note_drop(*item->GetPacket()); }));
  }
  return way;
}

void Network::add_hops(const std::vector<ns3::Ipv4Route>& ways) {
  for (std::uint32_t at = 0; at < slice_.routes.size(); ++at) {
    const RandomStream draws(slice_.seed, at, Purpose::kProxy);
    std::vector<Hop>& hops = hops_.emplace_back();
    std::uint32_t node = slice_.routes[at].from;
    for (const protocol::Stage& stage : slice_.routes[at].stages) {
      const auto way = ns3::Create<ns3::Ipv4Route>();
      way->SetDestination(address_of(at));
      way->SetSource(ns3::Ipv4Address(kFirstSubnet + 4 * node + 1));
      way->SetGateway(stage.link ? ways[*stage.link].GetGateway() : address_of(at));
      way->SetOutputDevice(stage.link ? ways[*stage.link].GetOutputDevice()
                                      : ns3::Ptr<ns3::NetDevice>(gates_[node]));
      hops.push_back({way, StandIn(draws.branch(hops.size()))});
      node = stage.to;
    }
  }
  for (const protocol::TcpFlow& flow : slice_.tcp_flows) {
    hops_[flow.out].front().way->SetSource(address_of(flow.back));
    hops_[flow.back].front().way->SetSource(address_of(flow.out));
  }
}

void Network::begin(const protocol::Run& run) {
  for (std::vector<Hop>& hops : hops_) {
    for (Hop& hop : hops) {
      hop.stand_in.assume({});
    }
  }
  for (const protocol::Effect& effect : run.effects) {
    hops_.at(effect.route).at(effect.stage).stand_in.assume(effect);
  }
  for (const protocol::Sends& sends : run.sends) {
    for (const Time time : sends.times) {
      ns3::Simulator::ScheduleWithContext(first_node(sends.route)->GetId(), wait_until(time),
                                          [this, &sends] { send_datagram(sends); });
    }
  }
}

void Network::send_datagram(const protocol::Sends& sends) {
  const std::uint32_t bytes = std::max(sends.bytes, kDatagramHeaderBytes);
  const auto packet = ns3::Create<ns3::Packet>(bytes - kDatagramHeaderBytes);
  packet->AddHeader(ns3::UdpHeader());
  if (sends.is_ecn_capable) {
    ns3::SocketIpTosTag service;
    service.SetTos(ns3::Ipv4Header::ECN_ECT0);
    packet->AddPacketTag(service);
  }
  ledger_.launch(*packet, sends.route, bytes, true);
  const ns3::Ptr<ns3::Ipv4Route>& way = hops_[sends.route].front().way;
  first_node(sends.route)
      ->GetObject<ns3::Ipv4>()
      ->Send(packet, way->GetSource(), way->GetDestination(), ns3::UdpL4Protocol::PROT_NUMBER, way);
}

void Network::cross_stand_in(const ns3::Ptr<ns3::Packet>& packet) {
  const Ledger::Flight* flight = ledger_.find(*packet);
  if (flight == nullptr) {
    return;
  }
  const protocol::Stage& stage = slice_.routes[flight->route].stages[flight->stage];
  const auto passage = hops_[flight->route][flight->stage].stand_in.pass(
      stage, now(), ledger_.position_of(now()), flight->bytes);
  if (!passage) {
    ledger_.lose(*flight, &protocol::Bin::dropped);
    return;
  }
  if (ns3::Ipv4Header header; passage->is_marked) {
    packet->RemoveHeader(header);
    if (header.GetEcn() != ns3::Ipv4Header::ECN_NotECT) {
      header.SetEcn(ns3::Ipv4Header::ECN_CE);
    }
    packet->AddHeader(header);
  }
  const ns3::Ptr<ns3::VirtualNetDevice>& gate = gates_[stage.to];
  ns3::Simulator::ScheduleWithContext(
      gate->GetNode()->GetId(), wait_until(passage->exit), [gate, packet] {
        gate->Receive(packet, ns3::Ipv4L3Protocol::PROT_NUMBER, gate->GetAddress(),
                      gate->GetAddress(), ns3::NetDevice::PACKET_HOST);
      });
}

void Network::note_drop(const ns3::Packet& packet) {
  if (const Ledger::Flight* flight = ledger_.find(packet)) {
    ledger_.lose(*flight, &protocol::Bin::dropped);
  }
}

}  // namespace fedsim::ns3_domain
