#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace zmq {
class context_t;
class socket_t;
}  // namespace zmq

namespace fedsim {

/// The most that one message may hold, on this machine or between two.
inline constexpr std::size_t kMaxMessageBytes = std::size_t{4} << 30;

/// Throws RunError if a message of this size could not be sent.
void require_sendable(std::size_t bytes);

/// A new endpoint on this machine. It is an abstract socket, so no file can be left behind.
[[nodiscard]] std::string private_endpoint();

/// The bytes of a received message.
class Received {
 public:
  explicit Received(std::string bytes);
  Received(std::shared_ptr<const void> owner, std::string_view bytes)
      : owner_(std::move(owner)), bytes_(bytes) {}

  [[nodiscard]] std::string_view bytes() const { return bytes_; }

 private:
  std::shared_ptr<const void> owner_;
  std::string_view bytes_;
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
  /// For zmq_poll.
  [[nodiscard]] void* handle() const;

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
