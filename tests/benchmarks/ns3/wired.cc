// Runs a wired network in ns-3, for tests/benchmarks/suite.py. It prints one line of JSON.
//
// Standard input starts with "NODES DURATION", and goes on with these lines, in seconds and bit/s:
//   link A B RATE DELAY QUEUE
//   udp FROM TO START PAYLOAD INTERVAL
//   tcp FROM TO START WINDOW

#include <ns3/boolean.h>
#include <ns3/bulk-send-helper.h>
#include <ns3/config.h>
#include <ns3/data-rate.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/nix-vector-helper.h>
#include <ns3/packet-sink-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/udp-client-server-helper.h>
#include <ns3/uinteger.h>

#include <cstdio>
#include <ctime>
#include <iostream>
#include <map>

using namespace ns3;

namespace {

std::uint64_t packet_hops = 0;

// NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature.
void count_hop(Ptr<const Packet> /*packet*/) {
  ++packet_hops;
}

class WiredNetwork {
 public:
  explicit WiredNetwork(std::uint32_t count) : nodes_(count) {
    InternetStackHelper stack;
    stack.SetRoutingHelper(Ipv4NixVectorHelper());  // The fastest that ns-3 has.
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes_);
  }

  void add_link(std::uint32_t a, std::uint32_t b) {
    std::uint64_t rate = 0;
    double delay_s = 0;
    std::string queue;
    std::cin >> rate >> delay_s >> queue;
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", DataRateValue(rate));
    wire.SetChannelAttribute("Delay", TimeValue(Seconds(delay_s)));
    wire.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(queue + "p"));
    wire.DisableFlowControl();  // So there is no second queue in front of the device's.
    const NetDeviceContainer devices = wire.Install(nodes_.Get(a), nodes_.Get(b));
    const Ipv4InterfaceContainer ends = subnets_.Assign(devices);
    subnets_.NewNetwork();
    for (const std::uint32_t end : {0, 1}) {
      addresses_.emplace(end == 0 ? a : b, ends.GetAddress(end));
      devices.Get(end)->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(count_hop));
    }
  }

  void add_flow(bool is_tcp, std::uint32_t from, std::uint32_t to) {
    double start_s = 0;
    std::uint32_t bytes = 0;
    std::cin >> start_s >> bytes;
    const InetSocketAddress target(addresses_.at(to), ++ports_[to]);
    const std::string protocol = is_tcp ? "ns3::TcpSocketFactory" : "ns3::UdpSocketFactory";
    PacketSinkHelper(protocol, target).Install(nodes_.Get(to));
    if (is_tcp) {
      // Sockets are made at the start, so the last window holds for all.
      Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(bytes));
      BulkSendHelper source(protocol, target);
      source.SetAttribute("SendSize", UintegerValue(bytes));
      source.Install(nodes_.Get(from)).Start(Seconds(start_s));
      return;
    }
    double interval_s = 0;
    std::cin >> interval_s;
    UdpClientHelper source(target);
    source.SetAttribute("PacketSize", UintegerValue(bytes));
    source.SetAttribute("Interval", TimeValue(Seconds(interval_s)));
    source.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
    source.Install(nodes_.Get(from)).Start(Seconds(start_s));
  }

 private:
  NodeContainer nodes_;
  Ipv4AddressHelper subnets_{"10.0.0.0", "255.255.255.252"};
  std::map<std::uint32_t, Ipv4Address> addresses_;
  std::map<std::uint32_t, std::uint16_t> ports_;
};

}  // namespace

int main() {
  Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue("ns3::TcpNewReno"));
  Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1460));
  Config::SetDefault("ns3::TcpSocketBase::Timestamp", BooleanValue(false));
  std::uint32_t count = 0;
  double duration_s = 0;
  std::cin >> count >> duration_s;
  WiredNetwork network(count);
  std::string kind;
  for (std::uint32_t a = 0, b = 0; std::cin >> kind >> a >> b;) {
    if (kind == "link") {
      network.add_link(a, b);
    } else {
      network.add_flow(kind == "tcp", a, b);
    }
  }
  Simulator::Stop(Seconds(duration_s));
  const std::clock_t start = std::clock();
  Simulator::Run();
  std::printf("{\"packet_hops\": %lu, \"cpu_s\": %.4f}\n", packet_hops,
              static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  Simulator::Destroy();
}
