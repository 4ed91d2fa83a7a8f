// The ring of campus networks of the DARPA NMS benchmark.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <memory>

#include "scenarios/generate/building.hpp"
#include "scenarios/generate/generator_settings.hpp"
#include "scenarios/generate/kinds.hpp"

namespace fedsim {
namespace {

/// Nodes of a campus with one role: a name, and their place in the campus's order.
struct CampusGroup {
  std::string_view prefix;
  std::size_t first;
  std::size_t count;

  [[nodiscard]] constexpr std::size_t operator[](std::size_t member) const {
    return first + member;
  }
  [[nodiscard]] constexpr std::size_t end() const { return first + count; }
};

constexpr CampusGroup kNet0{"net0_", 0, 3};  // The core. Its first router is on the ring.
constexpr CampusGroup kNet1{"net1_", kNet0.end(), 2};
constexpr CampusGroup kNet2{"net2_", kNet1.end(), 7};
constexpr CampusGroup kNet3{"net3_", kNet2.end(), 4};
constexpr CampusGroup kJoins{"join_", kNet3.end(), 2};
constexpr CampusGroup kCampusServers{"server", kJoins.end(), 4};
constexpr CampusGroup kLans{"lan", kCampusServers.end(), 12};
constexpr std::size_t kClientsPerLan = 42;
constexpr std::size_t kNodesPerCampus = kLans.end() + kLans.count * kClientsPerLan;

// clang-format off
constexpr auto kCampusBackbone = std::to_array<std::array<std::size_t, 2>>({
    {kNet0[2], kNet1[0]}, {kNet1[0], kNet1[1]},
    {kNet1[0], kCampusServers[0]}, {kNet1[0], kCampusServers[1]},
    {kNet1[1], kCampusServers[2]}, {kNet1[1], kCampusServers[3]},
    {kNet0[0], kJoins[0]}, {kNet0[1], kJoins[1]}, {kJoins[0], kJoins[1]},
    {kJoins[0], kNet2[0]}, {kJoins[0], kNet2[1]}, {kJoins[1], kNet3[0]}, {kJoins[1], kNet3[1]},
    {kNet2[0], kNet2[1]}, {kNet2[0], kNet2[2]}, {kNet2[1], kNet2[3]}, {kNet2[2], kNet2[3]},
    {kNet2[2], kNet2[4]}, {kNet2[3], kNet2[5]}, {kNet2[5], kNet2[6]},
    {kNet3[0], kNet3[1]}, {kNet3[1], kNet3[2]}, {kNet3[1], kNet3[3]}, {kNet3[2], kNet3[3]}});
constexpr std::array<std::size_t, kLans.count> kLanParents{
    kNet2[2], kNet2[3], kNet2[4], kNet2[5], kNet2[6], kNet2[6], kNet2[6],
    kNet3[0], kNet3[0], kNet3[2], kNet3[3], kNet3[3]};
// clang-format on
constexpr std::size_t kLinksPerCampus =
    kNet0.count + kCampusBackbone.size() + kLans.count * (1 + kClientsPerLan);

NodeId campus_node(std::size_t campus, std::size_t place) {
  return id_at<NodeId>(campus * kNodesPerCampus + place);
}

void add_campus(Scenario& scenario, std::size_t campus) {
  const std::string domain = fmt::format("c{}", campus);
  const auto connect = [&](std::size_t a, std::size_t b, double rate, Time delay) {
    append_link(scenario, campus_node(campus, a), campus_node(campus, b), {BitRate{rate}, delay});
  };
  for (const CampusGroup& group : {kNet0, kNet1, kNet2, kNet3, kJoins, kCampusServers, kLans}) {
    for (std::size_t i = 0; i < group.count; ++i) {
      append_node(scenario, {.name = fmt::format("{}_{}{}", domain, group.prefix, i),
                             .domain = domain,
                             .is_host = group.first == kCampusServers.first});
    }
  }
  for (std::size_t i = 0; i < kNet0.count; ++i) {
    connect(kNet0[i], kNet0[(i + 1) % kNet0.count], 2e9, 5ms);
  }
  for (const auto& [a, b] : kCampusBackbone) {
    connect(a, b, 1e9, 5ms);
  }
  for (std::size_t lan = 0; lan < kLans.count; ++lan) {
    connect(kLanParents.at(lan), kLans[lan], 1e9, 5ms);
  }
  for (std::size_t client = 0; client < kLans.count * kClientsPerLan; ++client) {
    const std::size_t lan = client / kClientsPerLan;
    append_node(scenario,
                {.name = fmt::format("{}_lan{}_h{}", domain, lan, client % kClientsPerLan),
                 .domain = domain,
                 .is_host = true});
    connect(kLans[lan], kLans.end() + client, 100e6, 1ms);
  }
}

Traffic campus_traffic(const GeneratorSettings& settings) {
  const Time interval = settings.positive_time("interval");
  const std::uint64_t bytes = settings.size("bytes", 0, kMaxTransferBytes);
  FlowProfile tcp{.type = FlowType::kTcp};
  tcp.tcp.window =
      static_cast<std::uint32_t>(settings.size("window", tcp.tcp.mss, kMaxWindowBytes));
  if (settings.choice("transport", {"udp", "tcp"}) == "tcp") {
    return {.profile = std::make_shared<FlowProfile>(tcp), .bytes = bytes};
  }
  return {.profile = std::make_shared<FlowProfile>(), .interval = interval, .bytes = 1000};
}

/// Every client receives a flow from a server of the next campus.
void add_campus_flows(Scenario& scenario, std::size_t campuses, Traffic traffic) {
  RandomStream random = stream_for(GeneratedPart::kTraffic, scenario);
  const Time starts = std::min<Time>(traffic.uses_tcp() ? 1s : traffic.interval, scenario.duration);
  for (std::size_t campus = 0; campus < campuses; ++campus) {
    for (std::size_t place = kLans.end(); place < kNodesPerCampus; ++place) {
      const NodeId client = campus_node(campus, place);
      const NodeId server =
          campus_node((campus + 1) % campuses, kCampusServers[random.below(kCampusServers.count)]);
      traffic.start = random_start(random, starts);
      scenario.flows.push_back(
          {"to_" + scenario.nodes[index(client)].name, server, client, traffic});
    }
  }
}

void build_campus_ring(const GeneratorSettings& settings, Scenario& scenario) {
  const std::size_t campuses = settings.count("campuses", 1);
  const std::size_t ring_links = campuses > 2 ? campuses : campuses - 1;
  check_generated_size(static_cast<double>(campuses * kNodesPerCampus),
                       static_cast<double>(campuses * kLinksPerCampus + ring_links));
  const LinkProperties ring{settings.rate("ring-rate"), settings.time("ring-delay")};
  const Traffic traffic = campus_traffic(settings);
  for (std::size_t campus = 0; campus < campuses; ++campus) {
    add_campus(scenario, campus);
  }
  for (std::size_t campus = 0; campus < ring_links; ++campus) {
    append_link(scenario, campus_node(campus, kNet0[0]),
                campus_node((campus + 1) % campuses, kNet0[0]), ring);
  }
  add_campus_flows(scenario, campuses, traffic);
}

}  // namespace

Generator campus_generator() {
  return {"campus",
          "a ring of campus networks of 538 nodes, each a domain",
          {{"campuses", "4", "campuses in the ring"},
           {"transport", "udp", "udp or tcp"},
           {"interval", "20ms", "time between a UDP flow's packets"},
           {"bytes", "500KB", "size of a TCP flow; 0 for no end"},
           {"window", "128KiB", "TCP receive window"},
           {"ring-rate", "2Gbps", "rate of the links between campuses"},
           {"ring-delay", "200ms", "delay of the links between campuses"}},
          build_campus_ring};
}

}  // namespace fedsim
