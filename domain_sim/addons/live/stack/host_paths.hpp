#pragma once

#include <deque>
#include <map>
#include <optional>
#include <span>

#include "domain_sim/addons/live/base/live_setup.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"
#include "domain_sim/addons/live/stack/host_names.hpp"
#include "domain_sim/addons/live/stack/payload.hpp"
#include "domain_sim/engine/engine.hpp"

namespace fedsim {

/// An end, with the addresses that its program sees.
struct LiveEnd {
  EndKey key;
  SocketAddress local;
  SocketAddress peer;
};

struct LiveArrival {
  LiveEnd end;
  Segment segment;
};

/// What a timer is for. These count down from the last place, so that no flow has their number.
enum class LiveTimer : std::uint32_t { kLoopback = kNoIndex - 3, kDatagrams, kStream };

/// Takes segments and payloads from this process's virtual hosts to the others.
class HostPaths {
 public:
  HostPaths(const LiveSetup& setup, std::span<Engine* const> engines);

  [[nodiscard]] const LiveSetup& setup() const { return setup_; }
  [[nodiscard]] const HostNames& names() const { return names_; }
  [[nodiscard]] bool is_here(NodeId host) const {
    return ports_.contains(setup_.host(host).domain);
  }
  /// Nothing for a host and itself, or if no programs can talk between the two.
  [[nodiscard]] std::optional<FlowId> flow_of(const EndKey& key) const;
  /// Fills in a client's end, but for its number. Returns an errno, or 0.
  [[nodiscard]] int find_way(NodeId host, SocketAddress local, SocketAddress peer,
                             LiveEnd& end) const;

  void send(const LiveEnd& from, Segment segment, Time now);
  void set_timer(NodeId host, LiveTimer kind, std::uint64_t data, Time time);
  [[nodiscard]] LiveArrival arrival(FlowId flow, Direction side, const Segment& segment) const;
  /// For a kLoopback timer.
  [[nodiscard]] LiveArrival take_looped(NodeId host);
  void count_delivered(const EndKey& key, std::uint64_t bytes);

  void post(Payload payload);
  /// Those for hosts here, and those for other processes by the receiver's domain.
  Payloads inbox;
  std::map<DomainId, Payloads> outboxes;

 private:
  [[nodiscard]] HostPort port_of(NodeId host) const { return ports_.at(setup_.host(host).domain); }

  const LiveSetup& setup_;
  HostNames names_;
  std::map<DomainId, HostPort> ports_;
  std::map<NodeId, std::deque<LiveArrival>> looped_;
};

}  // namespace fedsim
