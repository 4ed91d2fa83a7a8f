#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/transport/keys.hpp"
#include "common/transport/socket.hpp"
#include "common/transport/tcp_address.hpp"

namespace fedsim {

enum class ConnectionId : std::uint64_t {};

struct ConnectionEvent {
  enum class Kind : std::uint8_t {
    kOpened,   // The other side has been heard for the first time.
    kMessage,  // It comes whole, once, and in order.
    kBusy,     // Much is coming in, so small messages may be held up behind it.
    kLost,     // The last event of a connection.
  };

  Kind kind = Kind::kMessage;
  ConnectionId connection{};
  std::uint64_t channel = 0;
  std::string bytes;  // The message, or why the connection is lost.
};

/// A process's encrypted connections to other machines. Both ends show life several times a second,
/// as long as `poll` is called. One thread at a time may use it.
class Connections {
 public:
  /// Only the holder of `allowed_key` can connect to this process. A connection that is silent for
  /// `patience` is lost.
  Connections(KeyPair own, std::string allowed_key, std::chrono::milliseconds patience);
  ~Connections();

  /// Takes a numeric address, and returns it with its port. Throws RunError.
  TcpAddress listen(const TcpAddress& address);
  ConnectionId connect(const TcpAddress& server, const std::string& server_key);
  /// For connections that are made from now on.
  void set_patience(std::chrono::milliseconds patience);
  void set_patience(ConnectionId connection, std::chrono::milliseconds patience);

  /// Never blocks. The channel is any number above 0. A connection that is gone takes nothing.
  void send(ConnectionId connection, std::uint64_t channel, std::string_view message);
  void close(ConnectionId connection);

  /// Waits a tenth of a second at most. Input for the socket or the descriptor ends the wait too.
  [[nodiscard]] std::vector<ConnectionEvent> poll(const Socket* socket = nullptr,
                                                  int descriptor = -1, bool may_wait = true);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace fedsim
