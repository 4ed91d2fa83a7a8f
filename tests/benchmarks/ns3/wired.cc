// Runs a wired network in ns-3, for tests/benchmarks/ns3_peer.py. It prints JSON.
//
// Standard input starts with "NODES DURATION SEED IS_MULTIPATH MEASURES_DELAY", and goes on with
// these lines, in seconds, bytes and bit/s:
//   default ATTRIBUTE VALUE
//   set PATH VALUE                            for the nodes, which exist by then
//   link A B RATE DELAY QUEUE QUEUE_DISC      "none" is drop-tail; others take the defaults so far
//   udp FROM TO START PAYLOAD INTERVAL IS_POISSON
//   tcp FROM TO START BYTES

#include <ns3/config.h>
#include <ns3/data-rate.h>
#include <ns3/delay-jitter-estimation.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/nix-vector-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/string.h>
#include <ns3/tcp-header.h>
#include <ns3/tcp-l4-protocol.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/udp-header.h>

#include <cstdio>
#include <ctime>
#include <deque>
#include <iostream>
#include <map>

#include "hashed_routing.hpp"
#include "socket_flow.hpp"

using namespace ns3;

namespace {

// Each flow has its own port, below those that ns-3 gives to senders.
constexpr std::size_t kFirstPort = 1;
constexpr std::size_t kFirstEphemeralPort = 49152;

template <typename Value>
Value read() {
  Value value{};
  std::cin >> value;
  return value;
}

template <typename TransportHeader>
std::pair<std::size_t, std::uint32_t> port_and_payload(const Packet& packet) {
  TransportHeader header;
  const std::uint32_t header_bytes = packet.PeekHeader(header);
  return {header.GetDestinationPort(), packet.GetSize() - header_bytes};
}

class WiredNetwork {
 public:
  WiredNetwork(std::uint32_t count, bool is_multipath)
      : nodes_(count), is_multipath_(is_multipath), paths_(is_multipath ? count : 0) {
    InternetStackHelper stack;
    stack.SetRoutingHelper(Ipv4NixVectorHelper());  // The fastest that ns-3 has.
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes_);
    for (std::uint32_t node = 0; is_multipath && node < count; ++node) {
      nodes_.Get(node)->GetObject<Ipv4>()->SetRoutingProtocol(
          CreateObject<HashedRouting>(&paths_, node));
    }
  }

  void add_link(std::uint32_t a, std::uint32_t b) {
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", DataRateValue(read<std::uint64_t>()));
    wire.SetChannelAttribute("Delay", TimeValue(Seconds(read<double>())));
    const StringValue capacity(read<std::string>() + "p");
    const auto queue_disc = read<std::string>();
    const bool has_queue_disc = queue_disc != "none";
    wire.SetQueue("ns3::DropTailQueue", "MaxSize", has_queue_disc ? StringValue("1p") : capacity);
    if (!has_queue_disc) {
      wire.DisableFlowControl();  // So there is no second queue in front of the device's.
    }
    const NetDeviceContainer devices = wire.Install(nodes_.Get(a), nodes_.Get(b));
    if (has_queue_disc) {
      TrafficControlHelper control;
      control.SetRootQueueDisc(queue_disc, "MaxSize", capacity);
      control.Install(devices);
    }
    const Ipv4InterfaceContainer ends = subnets_.Assign(devices);
    subnets_.NewNetwork();
    for (const std::uint32_t end : {0, 1}) {
      const std::uint32_t node = end == 0 ? a : b;
      addresses_.emplace(node, ends.GetAddress(end));
      devices.Get(end)->TraceConnectWithoutContext("PhyTxBegin",
                                                   MakeCallback(&WiredNetwork::count_hop, this));
      if (is_multipath_) {
        paths_.add_exit(node, end == 0 ? b : a, devices.Get(end), ends.GetAddress(end),
                        ends.GetAddress(1 - end));
      }
    }
  }

  void add_flow(bool is_tcp, std::uint32_t from, std::uint32_t to) {
    const std::size_t port = kFirstPort + flows_.size();
    NS_ABORT_MSG_IF(port >= kFirstEphemeralPort, "more flows than ports");
    const InetSocketAddress target(addresses_.at(to), static_cast<std::uint16_t>(port));
    SocketFlow* flow = &flows_.emplace_back(FlowEnds{nodes_.Get(from), nodes_.Get(to), target});
    if (is_multipath_) {
      paths_.add_destination(from);
      paths_.add_destination(to);
    }
    const Ipv4Address source = prepare_route(from, target.GetIpv4());
    const Time start = Seconds(read<double>());
    if (is_tcp) {
      prepare_route(to, source);
      Simulator::ScheduleWithContext(from, start, &SocketFlow::start_tcp, flow,
                                     read<std::uint64_t>());
      return;
    }
    const auto payload = read<std::uint32_t>();
    const auto interval_s = read<double>();
    Simulator::ScheduleWithContext(from, start, &SocketFlow::start_udp, flow, payload, interval_s,
                                   read<bool>());
  }

  // It tags every packet, so runs that are timed do without.
  void measure_delay() {
    const std::string ip = "/NodeList/*/$ns3::Ipv4L3Protocol/";
    Config::ConnectWithoutContext(ip + "SendOutgoing", MakeCallback(&WiredNetwork::stamp));
    Config::ConnectWithoutContext(ip + "LocalDeliver",
                                  MakeCallback(&WiredNetwork::count_delay, this));
  }

  void print(double cpu_s) const {
    std::printf("{\"packet_hops\": %lu, \"cpu_s\": %.4f, \"flows\": [", packet_hops_, cpu_s);
    const char* separator = "";
    for (const SocketFlow& flow : flows_) {
      std::printf(
          "%s\n{\"received_bytes\": %lu, \"timed_packets\": %lu, \"total_delay_s\": %.9f, "
          "\"completion_s\": %.9f}",
          separator, flow.received_bytes(), flow.timed_packets(), flow.total_delay_s(),
          flow.completion_s());
      separator = ",";
    }
    std::printf("]}\n");
  }

 private:
  // ns-3 searches for a route at its first use, which would take most of a short run's time.
  // Returns the source address.
  Ipv4Address prepare_route(std::uint32_t from, Ipv4Address to) const {
    Ipv4Header header;
    header.SetDestination(to);
    Socket::SocketErrno error{};
    const auto routing = nodes_.Get(from)->GetObject<Ipv4>()->GetRoutingProtocol();
    return routing->RouteOutput(Create<Packet>(), header, nullptr, error)->GetSource();
  }

  // NOLINTBEGIN(performance-unnecessary-value-param): ns-3 fixes the signatures.
  void count_hop(Ptr<const Packet> /*packet*/) { ++packet_hops_; }

  static void stamp(const Ipv4Header& /*header*/, Ptr<const Packet> packet,
                    std::uint32_t /*interface*/) {
    DelayJitterEstimation::PrepareTx(packet);
  }

  void count_delay(const Ipv4Header& header, Ptr<const Packet> packet,
                   std::uint32_t /*interface*/) {
    const auto [port, payload] = header.GetProtocol() == TcpL4Protocol::PROT_NUMBER
                                     ? port_and_payload<TcpHeader>(*packet)
                                     : port_and_payload<UdpHeader>(*packet);
    if (payload > 0 && port - kFirstPort < flows_.size()) {
      DelayJitterEstimation clock;
      clock.RecordRx(packet);
      flows_[port - kFirstPort].count_delay(clock.GetLastDelay());
    }
  }
  // NOLINTEND(performance-unnecessary-value-param)

  NodeContainer nodes_;
  bool is_multipath_;
  EqualPaths paths_;
  Ipv4AddressHelper subnets_{"10.0.0.0", "255.255.255.252"};
  std::map<std::uint32_t, Ipv4Address> addresses_;
  std::deque<SocketFlow> flows_;
  std::uint64_t packet_hops_ = 0;
};

}  // namespace

int main() {
  const auto count = read<std::uint32_t>();
  const Time duration = Seconds(read<double>());
  RngSeedManager::SetRun(read<std::uint64_t>());
  WiredNetwork network(count, read<bool>());
  if (read<bool>()) {
    network.measure_delay();
  }
  for (std::string kind; std::cin >> kind;) {
    if (kind == "default" || kind == "set") {
      const auto name = read<std::string>();
      const StringValue value(read<std::string>());
      kind == "set" ? Config::Set(name, value) : Config::SetDefault(name, value);
      continue;
    }
    const auto a = read<std::uint32_t>();
    const auto b = read<std::uint32_t>();
    if (kind == "link") {
      network.add_link(a, b);
    } else {
      network.add_flow(kind == "tcp", a, b);
    }
  }
  Simulator::Stop(duration);
  const std::clock_t start = std::clock();
  Simulator::Run();
  network.print(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  Simulator::Destroy();
}
