#pragma once

#include <deque>
#include <map>

#include "domain_sim/addons/live/base/live_news.hpp"
#include "domain_sim/addons/live/stack/host_paths.hpp"
#include "domain_sim/addons/live/stack/socket_table.hpp"

namespace fedsim {

/// UDP for this process's virtual hosts.
class LiveDatagrams {
 public:
  LiveDatagrams(HostPaths& paths, SocketTable& sockets, LiveNews& news, const Secret& secret)
      : paths_(paths), sockets_(sockets), news_(news), secret_(secret) {}

  /// Port 0 undoes it. Returns an errno, or 0.
  [[nodiscard]] int connect(VirtualSocket& socket, SocketAddress peer);
  /// Sends what the program has written. It runs inside an event of the engine.
  void take_writing(SocketId id, Time now);

  void receive(const LiveArrival& arrival);
  void add_payload(Payload payload);
  /// Returns whether any program has been given a datagram since the last call.
  bool take_activity() { return std::exchange(has_delivered_, false); }
  [[nodiscard]] bool lacks_payload() const { return waiting_arrivals_ > 0; }
  void end_bursts();

 private:
  /// From one host to another. A lost packet leaves its bytes behind, until they are too old.
  struct Inbound {
    std::deque<Payload> payloads;  // In order of serial.
    std::uint64_t last_serial = 0;
    std::deque<LiveArrival> arrivals;  // Those that are ahead of their bytes.
  };

  void send(VirtualSocket& socket, std::string_view message, Time now);
  void record(FlowId flow, std::size_t bytes, Time now);
  void settle(Inbound& inbound);
  void hand_over(const LiveEnd& end, std::string& bytes);
  void drop_oldest(Inbound& inbound);

  HostPaths& paths_;
  SocketTable& sockets_;
  LiveNews& news_;
  Secret secret_;
  std::uint64_t serials_ = 0;
  std::map<EndKey, Inbound> inbound_;
  std::size_t held_bytes_ = 0;
  std::size_t waiting_arrivals_ = 0;
  std::map<FlowId, RecordedBurst> bursts_;
  bool has_delivered_ = false;
};

}  // namespace fedsim
