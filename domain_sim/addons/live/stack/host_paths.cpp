#include "domain_sim/addons/live/stack/host_paths.hpp"

#include <algorithm>
#include <cerrno>

namespace fedsim {
namespace {

constexpr Time kLoopbackDelay = 10us;
// A segment's `connection` holds the ports above the number.
constexpr int kFromPortShift = 32;
constexpr int kToPortShift = 48;

}  // namespace

HostPaths::HostPaths(const LiveSetup& setup, std::span<Engine* const> engines)
    : setup_(setup), names_(setup) {
  for (Engine* engine : engines) {
    ports_.emplace(engine->layout().slice.domain, engine->network());
  }
}

std::optional<FlowId> HostPaths::flow_of(const EndKey& key) const {
  const std::pair ends(key.client, key.server);
  const auto found = std::ranges::lower_bound(setup_.flow_ends, ends);
  if (found == setup_.flow_ends.end() || *found != ends) {
    return std::nullopt;
  }
  return id_at<FlowId>(index(setup_.first_flow) + (found - setup_.flow_ends.begin()));
}

int HostPaths::find_way(NodeId host, SocketAddress local, SocketAddress peer, LiveEnd& end) const {
  peer.address = peer.address == 0 ? SocketAddress::kLoopback : peer.address;
  if (local.address == 0) {
    local.address =
        peer.is_loopback() ? SocketAddress::kLoopback : index(setup_.host(host).address);
  }
  const std::optional<NodeId> server =
      peer.is_loopback() ? host : names_.find(Address{peer.address});
  end = {{host, server.value_or(host)}, local, peer};
  if (!server) {
    return ENETUNREACH;
  }
  if (*server == host || (flow_of(end.key) && !local.is_loopback())) {
    return 0;
  }
  const bool has_programs = std::ranges::count(setup_.programs, *server, &ProgramSpec::host) > 0;
  return has_programs ? EHOSTUNREACH : ECONNREFUSED;
}

void HostPaths::send(const LiveEnd& from, Segment segment, Time now) {
  segment.sent_at = now;
  segment.connection = from.key.number | std::uint64_t{from.local.port} << kFromPortShift |
                       std::uint64_t{from.peer.port} << kToPortShift;
  const NodeId host = from.key.host();
  if (const std::optional<FlowId> flow = flow_of(from.key)) {
    const HostPort port = port_of(host);
    port.send(port.layout().slice.find_flow(*flow), from.key.side, segment);
  } else {
    looped_[host].push_back({{from.key.far_end(), from.peer, from.local}, segment});
    set_timer(host, LiveTimer::kLoopback, index(host), now + kLoopbackDelay);
  }
}

void HostPaths::set_timer(NodeId host, LiveTimer kind, std::uint64_t data, Time time) {
  port_of(host).set_timer(
      {.time = time, .data = data, .place = index(kind), .kind = EventKind::kTimeout});
}

LiveArrival HostPaths::arrival(FlowId flow, Direction side, const Segment& segment) const {
  const auto [client, server] = setup_.flow_ends.at(index(flow) - index(setup_.first_flow));
  const EndKey key{client, server, static_cast<std::uint32_t>(segment.connection), side};
  const auto address_of = [&](NodeId host, int shift) {
    return SocketAddress{index(setup_.host(host).address),
                         static_cast<std::uint16_t>(segment.connection >> shift)};
  };
  return {
      {key, address_of(key.host(), kToPortShift), address_of(key.far_end().host(), kFromPortShift)},
      segment};
}

LiveArrival HostPaths::take_looped(NodeId host) {
  std::deque<LiveArrival>& waiting = looped_.at(host);
  const LiveArrival first = waiting.front();
  waiting.pop_front();
  return first;
}

void HostPaths::count_delivered(const EndKey& key, std::uint64_t bytes) {
  if (const std::optional<FlowId> flow = flow_of(key)) {
    const HostPort port = port_of(key.host());
    port.counters(port.layout().slice.find_flow(*flow)).received_bytes += bytes;
  }
}

void HostPaths::post(Payload payload) {
  const NodeId host = payload.to.host();
  (is_here(host) ? inbox : outboxes[setup_.host(host).domain]).push_back(std::move(payload));
}

}  // namespace fedsim
