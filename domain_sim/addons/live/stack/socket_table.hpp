#pragma once

#include <deque>
#include <functional>
#include <map>
#include <tuple>
#include <unordered_map>

#include "domain_sim/addons/live/base/live_setup.hpp"
#include "domain_sim/addons/live/stack/virtual_socket.hpp"

namespace fedsim {

/// The sockets of this process's virtual hosts, and their ports. What can fail returns an errno.
class SocketTable {
 public:
  /// `wake` hears that a socket with a stream, or one for datagrams, may have work.
  SocketTable(const LiveSetup& setup, Poller& poller, std::function<void(VirtualSocket&)> wake)
      : setup_(setup), poller_(poller), wake_(std::move(wake)) {}

  VirtualSocket& add(VirtualSocket socket, Descriptor end);
  /// Makes the socket of a new connection, for `accept`. Null if there are too many.
  [[nodiscard]] VirtualSocket* add_accepted(VirtualSocket& listener, SocketAddress local,
                                            SocketAddress peer);
  [[nodiscard]] VirtualSocket* find(SocketId id);
  void close(VirtualSocket& socket);

  /// Port 0 is any that is free.
  [[nodiscard]] int bind(VirtualSocket& socket, SocketAddress address);
  [[nodiscard]] int listen(VirtualSocket& socket);
  /// The socket that takes a first segment, or a datagram; null if there is none.
  [[nodiscard]] VirtualSocket* receiver(NodeId host, bool is_stream, SocketAddress local,
                                        SocketAddress peer);

 private:
  using Port = std::tuple<NodeId, bool, std::uint32_t>;

  void on_events(VirtualSocket& socket, std::uint32_t events);
  [[nodiscard]] bool is_taken(const VirtualSocket& socket, SocketAddress address) const;

  const LiveSetup& setup_;
  Poller& poller_;
  std::function<void(VirtualSocket&)> wake_;
  std::unordered_map<SocketId, VirtualSocket> sockets_;
  std::deque<SocketId> closed_;
  std::map<Port, std::vector<VirtualSocket*>> holders_;
  std::map<NodeId, std::uint32_t> ports_given_;
};

}  // namespace fedsim
