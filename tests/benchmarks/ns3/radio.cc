// Runs a radio scenario in ns-3, set up like fedsim's defaults, for tests/benchmarks/radio.py.
//
// Usage: radio --movement=FILE --nodes=N --flows=FILE --duration=S [--sense=M] [--rts=1] [--run=N]
// A line of the flows is "FROM TO PAYLOAD INTERVAL START STOP". It prints one line of JSON.

#include <ns3/aodv-helper.h>
#include <ns3/boolean.h>
#include <ns3/command-line.h>
#include <ns3/config.h>
#include <ns3/double.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/neighbor-cache-helper.h>
#include <ns3/ns2-mobility-helper.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/seq-ts-header.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/udp-client-server-helper.h>
#include <ns3/uinteger.h>
#include <ns3/yans-wifi-helper.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>

using namespace ns3;

namespace {

constexpr double kPowerDbm = 24.5;
constexpr double kHeight = 1.5;
constexpr double kRange = 250;

std::uint64_t received = 0;
double delay_s = 0;

double two_ray_dbm(double metres) {
  return kPowerDbm + 40 * std::log10(kHeight / metres);
}

void count_packet(Ptr<const Packet> packet) {
  SeqTsHeader header;
  packet->PeekHeader(header);
  ++received;
  delay_s += (Simulator::Now() - header.GetTs()).GetSeconds();
}

NetDeviceContainer install_radios(const NodeContainer& nodes, double sense_range, bool uses_rts) {
  YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::TwoRayGroundPropagationLossModel", "Frequency",
                             DoubleValue(914e6), "HeightAboveZ", DoubleValue(kHeight));
  YansWifiPhyHelper phy;
  phy.SetChannel(channel.Create());
  phy.Set("TxPowerStart", DoubleValue(kPowerDbm));
  phy.Set("TxPowerEnd", DoubleValue(kPowerDbm));
  for (const char* threshold : {"RxSensitivity", "CcaEdThreshold", "CcaSensitivity"}) {
    phy.Set(threshold, DoubleValue(two_ray_dbm(sense_range)));
  }
  phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi",
                                DoubleValue(two_ray_dbm(kRange)));
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  wifi.SetRemoteStationManager(
      "ns3::ConstantRateWifiManager", "DataMode", StringValue("DsssRate2Mbps"), "ControlMode",
      StringValue("DsssRate1Mbps"), "RtsCtsThreshold", UintegerValue(uses_rts ? 0 : 65535));
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  return wifi.Install(phy, mac, nodes);
}

void install_flows(const std::string& file, const NodeContainer& nodes,
                   const Ipv4InterfaceContainer& addresses) {
  std::ifstream lines(file);
  std::uint16_t port = 1000;
  unsigned from = 0;
  unsigned to = 0;
  unsigned payload = 0;
  for (double interval = 0, start = 0, stop = 0;
       lines >> from >> to >> payload >> interval >> start >> stop; ++port) {
    UdpServerHelper(port)
        .Install(nodes.Get(to))
        .Get(0)
        ->TraceConnectWithoutContext("Rx", MakeCallback(&count_packet));
    UdpClientHelper client(addresses.GetAddress(to), port);
    client.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
    client.SetAttribute("Interval", TimeValue(Seconds(interval)));
    client.SetAttribute("PacketSize", UintegerValue(payload));
    ApplicationContainer sender = client.Install(nodes.Get(from));
    sender.Start(Seconds(start));
    sender.Stop(Seconds(stop));
  }
}

}  // namespace

int main(int argc, char** argv) {
  std::string movement;
  std::string flows;
  unsigned count = 0;
  unsigned run = 1;
  double duration_s = 0;
  double sense_range = 550;
  bool uses_rts = false;
  CommandLine options;
  options.AddValue("movement", "an ns-2 movement file", movement);
  options.AddValue("nodes", "how many it has", count);
  options.AddValue("flows", "a file of UDP flows", flows);
  options.AddValue("duration", "in seconds", duration_s);
  options.AddValue("sense", "the sense range in metres", sense_range);
  options.AddValue("rts", "whether to use RTS and CTS", uses_rts);
  options.AddValue("run", "the seed", run);
  options.Parse(argc, argv);
  RngSeedManager::SetRun(run);
  Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("51p"));
  Config::SetDefault("ns3::WifiMacQueue::MaxDelay", StringValue("1000s"));

  NodeContainer nodes(count);
  Ns2MobilityHelper(movement).Install();
  const NetDeviceContainer devices = install_radios(nodes, sense_range, uses_rts);
  AodvHelper aodv;
  aodv.Set("EnableHello", BooleanValue(false));
  InternetStackHelper stack;
  stack.SetRoutingHelper(aodv);
  stack.Install(nodes);
  const Ipv4InterfaceContainer addresses =
      Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
  TrafficControlHelper().Uninstall(devices);
  NeighborCacheHelper().PopulateNeighborCache(addresses);  // fedsim has no ARP.
  install_flows(flows, nodes, addresses);

  Simulator::Stop(Seconds(duration_s));
  const std::clock_t start = std::clock();
  Simulator::Run();
  std::printf("{\"received\": %lu, \"delay_s\": %.9f, \"cpu_s\": %.4f}\n", received, delay_s,
              static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  Simulator::Destroy();
}
