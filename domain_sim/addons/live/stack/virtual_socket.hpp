#pragma once

#include <list>
#include <map>
#include <optional>
#include <utility>

#include "domain_sim/addons/live/base/poller.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"
#include "domain_sim/addons/live/stack/payload.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

/// What a program has set. A new connection inherits it from the socket that listens.
struct SocketOptions {
  TcpSpec tcp;
  std::uint32_t send_buffer = 0;  // 0 follows the window.
  bool resets_on_close = false;
  std::map<std::pair<int, int>, int> values;  // By level and name.

  [[nodiscard]] bool is_on(int option) const {
    const auto found = values.find({SOL_SOCKET, option});
    return found != values.end() && found->second != 0;
  }
};

/// The worker's side of a program's socket.
struct VirtualSocket {
  enum class Use : std::uint8_t { kNone, kListening, kConnecting, kConnected };

  /// A connection that the listening socket has had no room for yet.
  struct Newcomer {
    Descriptor end;
    SocketAddress peer;
  };

  SocketId id = 0;
  NodeId host{};
  bool is_stream = false;
  SocketOptions options;
  /// Once it is closed the rest stays for a while, since the program may still ask.
  WatchedDescriptor end;
  Use use = Use::kNone;
  SocketAddress local;
  SocketAddress peer;
  std::optional<EndKey> stream;
  int error = 0;
  std::list<Newcomer> newcomers;
  bool is_readable = false;
  bool is_hung_up = false;  // No byte can pass either way, though some may be left to read.
};

}  // namespace fedsim
