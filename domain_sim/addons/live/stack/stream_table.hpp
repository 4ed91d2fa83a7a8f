#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "domain_sim/addons/live/stack/live_stream.hpp"

namespace fedsim {

/// The TCP connections of this process's virtual hosts.
class StreamTable {
 public:
  explicit StreamTable(LiveStream::Services services) : services_(services) {}

  /// Returns an errno, which is EINPROGRESS if all is well.
  [[nodiscard]] int connect(VirtualSocket& socket, SocketAddress peer, std::size_t plug_bytes,
                            Time now);
  [[nodiscard]] LiveStream* find(const VirtualSocket& socket);
  /// Has a stream look at its socket.
  void wake(const EndKey& key, Time now);

  void receive(const LiveArrival& arrival, Time now);
  void on_timer(std::uint64_t ticket, Time now);
  void add_payload(const Payload& payload);
  /// Gives the programs what has arrived since the last call. Returns whether there was any news.
  bool deliver(Time now);
  [[nodiscard]] bool lacks_payload() const { return !starved_.empty(); }
  void abandon_all();

 private:
  struct Entry {
    LiveStream stream;
    std::uint64_t ticket = 0;  // Names it in timers.
    Time alarm = kNever;       // Its earliest timer.
  };
  using Entries = std::map<EndKey, Entry>;

  Entries::iterator add(const EndKey& key, LiveStream stream);
  void set_alarm(Entries::iterator entry, Time time);

  LiveStream::Services services_;
  Entries entries_;
  std::unordered_map<std::uint64_t, Entries::iterator> by_ticket_;
  std::uint64_t tickets_ = 0;
  std::uint32_t connections_ = 0;
  std::set<EndKey> touched_;
  std::set<EndKey> starved_;
};

}  // namespace fedsim
