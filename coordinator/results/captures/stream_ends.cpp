#include "coordinator/results/captures/stream_ends.hpp"

#include <utility>

#include "scenarios/model/node_address.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

constexpr std::uint16_t kBgpPort = 179;

/// Wireshark takes no port in these ranges for a protocol, and so leaves the payload alone.
struct PortRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  [[nodiscard]] constexpr std::uint16_t at(std::uint64_t number) const {
    return static_cast<std::uint16_t>(first + number % count);
  }
};
constexpr PortRange kClientPorts{37100, 4000};
constexpr PortRange kServerPorts{41200, 3000};

StreamEnds ends_of_session(const Scenario& scenario, const PacketStream& stream) {
  const NeighborConfig& sender =
      scenario.routing->routers.at(index(stream.router))->neighbors.at(stream.sender);
  StreamEnds ends{{sender.address, kClientPorts.at(stream.connection)},
                  {sender.local_address, kBgpPort}};
  if (sender.dials) {  // This says that the receiver does.
    std::swap(ends.source.port, ends.destination.port);
  }
  return ends;
}

}  // namespace

StreamEnds ends_of_stream(const Scenario& scenario, const PacketStream& stream) {
  if (stream.kind == PacketStream::Kind::kSession) {
    return ends_of_session(scenario, stream);
  }
  const FlowSpec& flow = scenario.flows.at(stream.sender);
  const FlowAddresses addresses =
      scenario.routing && scenario.routing->has_bgp()
          ? scenario.routing->flow_addresses[stream.sender]
          : FlowAddresses{made_up_address(flow.to), made_up_address(flow.from)};
  const std::uint64_t client =
      std::uint64_t{stream.connection} + stream.sender / kServerPorts.count;
  StreamEnds ends{{addresses.from, kClientPorts.at(client)},
                  {addresses.to, kServerPorts.at(stream.sender)}};
  if (stream.direction == Direction::kBack) {
    std::swap(ends.source, ends.destination);
  }
  return ends;
}

}  // namespace fedsim
