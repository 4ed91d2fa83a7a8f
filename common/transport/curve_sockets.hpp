#pragma once

#include <cstdint>
#include <string>
#include <vector>
#include <zmq.hpp>

#include "common/transport/keys.hpp"
#include "common/transport/tcp_address.hpp"

namespace fedsim {

// The only sockets of fedsim that use TCP. They speak CURVE, and nothing else.

/// The parts of a waiting message; none if there is none.
[[nodiscard]] std::vector<zmq::message_t> receive_parts(zmq::socket_t& socket);

/// A ROUTER that lets in one client key alone. A context can have only one.
class CurveServer {
 public:
  CurveServer(zmq::context_t& context, const KeyPair& own, std::string allowed_key);

  /// Takes a numeric address, and returns it with its port. Throws RunError.
  TcpAddress listen(const TcpAddress& address);
  /// Answers ZeroMQ's questions about clients (ZAP), which wait at the `door` until then.
  void answer_door();

  [[nodiscard]] zmq::socket_t& router() { return router_; }
  [[nodiscard]] zmq::socket_t& door() { return door_; }

 private:
  std::string allowed_key_;
  zmq::socket_t door_;
  zmq::socket_t router_;
};

/// A DEALER that tells how its connection fares.
class CurveClient {
 public:
  CurveClient(zmq::context_t& context, const KeyPair& own, const TcpAddress& server,
              const std::string& server_key);
  ~CurveClient();
  CurveClient(const CurveClient&) = delete;
  CurveClient& operator=(const CurveClient&) = delete;

  enum class Fate : std::uint8_t {
    kAlive,        // Or still trying.
    kClosed,       // Perhaps in the handshake.
    kUnreachable,  // The network has said no, again and again.
  };
  [[nodiscard]] Fate fate();

  [[nodiscard]] zmq::socket_t& dealer() { return dealer_; }

 private:
  zmq::socket_t dealer_;
  zmq::socket_t monitor_;
  Fate fate_ = Fate::kAlive;
  unsigned retries_ = 0;
};

}  // namespace fedsim
