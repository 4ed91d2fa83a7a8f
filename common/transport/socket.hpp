#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace zmq {
class context_t;
class message_t;
class socket_t;
}  // namespace zmq

namespace fedsim {

/// A new endpoint on this machine. It is an abstract socket, so no file can be left behind.
[[nodiscard]] std::string private_endpoint();

/// The bytes of a received message.
class Received {
 public:
  explicit Received(std::shared_ptr<const zmq::message_t> message) : message_(std::move(message)) {}
  [[nodiscard]] std::string_view bytes() const;

 private:
  std::shared_ptr<const zmq::message_t> message_;
};

/// One direction of ZeroMQ messaging. One thread at a time may use it.
class Socket {
 public:
  Socket(Socket&& other) noexcept;
  Socket& operator=(Socket&& other) noexcept;
  ~Socket();

  /// Never blocks, and never drops: the protocol bounds the queue.
  void send(std::string bytes);
  /// Returns nothing if the time ran out, or a signal came.
  [[nodiscard]] std::optional<Received> receive(std::chrono::milliseconds timeout);

 private:
  friend class Transport;
  explicit Socket(std::unique_ptr<zmq::socket_t> socket);

  std::unique_ptr<zmq::socket_t> socket_;
  std::chrono::milliseconds timeout_{-1};
};

/// Makes sockets, and must outlive them.
class Transport {
 public:
  Transport();
  ~Transport();
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;

  /// A socket that receives from any process of the same user.
  [[nodiscard]] Socket listen(const std::string& endpoint);
  /// A socket that sends. At its end, what is unsent gets `linger` to leave.
  [[nodiscard]] Socket connect(const std::string& endpoint, std::chrono::milliseconds linger = {});

 private:
  std::unique_ptr<zmq::context_t> context_;
};

}  // namespace fedsim
