#pragma once

#include <ns3/ipv4-route.h>
#include <ns3/ipv4-routing-protocol.h>
#include <ns3/ipv4.h>
#include <ns3/net-device.h>

#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

// The shortest paths of a network, of which each pair of end points keeps to one.
class EqualPaths {
 public:
  explicit EqualPaths(std::uint32_t nodes) : exits_(nodes), hops_to_(nodes) {}

  void add_exit(std::uint32_t node, std::uint32_t neighbour, const ns3::Ptr<ns3::NetDevice>& device,
                ns3::Ipv4Address own, ns3::Ipv4Address gateway) {
    const auto route = ns3::Create<ns3::Ipv4Route>();
    route->SetOutputDevice(device);
    route->SetSource(own);
    route->SetGateway(gateway);
    exits_[node].push_back({neighbour, route});
    owners_[own.Get()] = node;
  }

  void add_destination(std::uint32_t destination) {
    std::vector<std::uint32_t>& hops = hops_to_[destination];
    if (!hops.empty()) {
      return;
    }
    hops.assign(exits_.size(), UINT32_MAX);
    hops[destination] = 0;
    for (std::deque<std::uint32_t> reached{destination}; !reached.empty(); reached.pop_front()) {
      for (const Exit& exit : exits_[reached.front()]) {
        if (hops[exit.neighbour] == UINT32_MAX) {
          hops[exit.neighbour] = hops[reached.front()] + 1;
          reached.push_back(exit.neighbour);
        }
      }
    }
  }

  // Null at the destination.
  ns3::Ptr<ns3::Ipv4Route> route_at(std::uint32_t node, const ns3::Ipv4Header& header) const {
    const std::uint32_t destination = owners_.at(header.GetDestination().Get());
    const std::vector<std::uint32_t>& hops = hops_to_[destination];
    const std::uint64_t pair = std::uint64_t{header.GetSource().Get()} << 32 | destination;
    ns3::Ptr<ns3::Ipv4Route> best;
    std::uint64_t best_score = 0;
    for (const Exit& exit : exits_[node]) {
      if (hops[exit.neighbour] < hops[node]) {
        const std::uint64_t score = scramble(scramble(pair) + exit.route->GetSource().Get());
        if (score >= best_score) {
          best = exit.route;
          best_score = score;
        }
      }
    }
    return best;
  }

 private:
  struct Exit {
    std::uint32_t neighbour;
    ns3::Ptr<ns3::Ipv4Route> route;
  };

  static std::uint64_t scramble(std::uint64_t bits) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    bits *= kGoldenRatio;
    return (bits ^ bits >> 32) * kGoldenRatio;
  }

  std::vector<std::vector<Exit>> exits_;
  std::vector<std::vector<std::uint32_t>> hops_to_;
  std::unordered_map<std::uint32_t, std::uint32_t> owners_;
};

// Multipath for a fat-tree. ns-3's nix vectors know one path, and its global routing sprays
// packets, which reorders TCP.
// NOLINTBEGIN(performance-unnecessary-value-param): ns-3 fixes the signatures.
class HashedRouting final : public ns3::Ipv4RoutingProtocol {
 public:
  HashedRouting(const EqualPaths* paths, std::uint32_t node) : paths_(paths), node_(node) {}

  ns3::Ptr<ns3::Ipv4Route> RouteOutput(ns3::Ptr<ns3::Packet> /*packet*/,
                                       const ns3::Ipv4Header& header,
                                       ns3::Ptr<ns3::NetDevice> /*device*/,
                                       ns3::Socket::SocketErrno& error) override {
    error = ns3::Socket::ERROR_NOTERROR;
    return paths_->route_at(node_, header);
  }

  bool RouteInput(ns3::Ptr<const ns3::Packet> packet, const ns3::Ipv4Header& header,
                  ns3::Ptr<const ns3::NetDevice> device, UnicastForwardCallback forward,
                  MulticastForwardCallback /*multicast*/, LocalDeliverCallback deliver,
                  ErrorCallback /*fail*/) override {
    if (const ns3::Ptr<ns3::Ipv4Route> route = paths_->route_at(node_, header)) {
      forward(route, packet, header);
    } else {
      deliver(packet, header, ip_->GetInterfaceForDevice(device));
    }
    return true;
  }

  void SetIpv4(ns3::Ptr<ns3::Ipv4> ip) override { ip_ = ns3::PeekPointer(ip); }
  void NotifyInterfaceUp(std::uint32_t /*interface*/) override {}
  void NotifyInterfaceDown(std::uint32_t /*interface*/) override {}
  void NotifyAddAddress(std::uint32_t /*interface*/, ns3::Ipv4InterfaceAddress /*own*/) override {}
  void NotifyRemoveAddress(std::uint32_t /*interface*/,
                           ns3::Ipv4InterfaceAddress /*own*/) override {}
  void PrintRoutingTable(ns3::Ptr<ns3::OutputStreamWrapper> /*stream*/,
                         ns3::Time::Unit /*unit*/) const override {}

 private:
  const EqualPaths* paths_;
  std::uint32_t node_;
  ns3::Ipv4* ip_ = nullptr;
};
// NOLINTEND(performance-unnecessary-value-param)
