#include "common/transport/socket.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <zmq.hpp>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr int kMostSockets = 16384;
constexpr int kMostWaitingConnections = 4096;
constexpr int kReconnectMs = 5;
/// Larger messages are handed over without a copy.
constexpr std::size_t kCopiedBytes = 1024;

}  // namespace

std::string private_endpoint() {
  std::random_device entropy;
  return fmt::format("ipc://@fedsim-{:08x}{:08x}{:08x}", entropy(), entropy(), entropy());
}

void require_sendable(std::size_t bytes) {
  if (bytes > kMaxMessageBytes) {
    throw RunError(fmt::format("a message of {} MiB is over the limit of {} MiB; use more workers",
                               bytes >> 20, kMaxMessageBytes >> 20));
  }
}

Received::Received(std::string bytes) {
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  owner_ = kept;
  bytes_ = *kept;
}

Socket::Socket(std::unique_ptr<zmq::socket_t> socket) : socket_(std::move(socket)) {}
Socket::Socket(Socket&& other) noexcept = default;
Socket& Socket::operator=(Socket&& other) noexcept = default;
Socket::~Socket() = default;

void* Socket::handle() const {
  return socket_->handle();
}

void Socket::send(std::string bytes) {
  require_sendable(bytes.size());
  zmq::message_t message;
  if (bytes.size() <= kCopiedBytes) {
    message.rebuild(bytes.data(), bytes.size());
  } else {
    auto* owned = new std::string(std::move(bytes));
    message.rebuild(
        owned->data(), owned->size(),
        [](void* /*data*/, void* owner) { delete static_cast<std::string*>(owner); }, owned);
  }
  while (zmq_msg_send(message.handle(), socket_->handle(), 0) < 0) {
    if (zmq_errno() != EINTR) {
      throw zmq::error_t();
    }
  }
}

std::optional<Received> Socket::receive(std::chrono::milliseconds timeout) {
  if (timeout != timeout_) {
    socket_->set(zmq::sockopt::rcvtimeo, static_cast<int>(timeout.count()));
    timeout_ = timeout;
  }
  auto message = std::make_shared<zmq::message_t>();
  if (zmq_msg_recv(message->handle(), socket_->handle(), 0) >= 0) {
    return Received(message, message->to_string_view());
  }
  if (zmq_errno() != EAGAIN && zmq_errno() != EINTR) {
    throw zmq::error_t();
  }
  return std::nullopt;
}

Transport::Transport() : context_(std::make_unique<zmq::context_t>(1, kMostSockets)) {}
Transport::~Transport() = default;

Socket Transport::listen(const std::string& endpoint) {
  auto socket = std::make_unique<zmq::socket_t>(*context_, zmq::socket_type::pull);
  socket->set(zmq::sockopt::rcvhwm, 0);
  socket->set(zmq::sockopt::linger, 0);
  socket->set(zmq::sockopt::backlog, kMostWaitingConnections);
  socket->set(zmq::sockopt::maxmsgsize, std::int64_t{kMaxMessageBytes});
  // An abstract socket has no file mode, so the kernel's word on the peer takes its place.
  const uid_t user = geteuid();
  if (zmq_setsockopt(socket->handle(), ZMQ_IPC_FILTER_UID, &user, sizeof user) != 0) {
    throw zmq::error_t();
  }
  socket->bind(endpoint);
  return Socket(std::move(socket));
}

Socket Transport::connect(const std::string& endpoint, std::chrono::milliseconds linger) {
  auto socket = std::make_unique<zmq::socket_t>(*context_, zmq::socket_type::push);
  socket->set(zmq::sockopt::sndhwm, 0);
  socket->set(zmq::sockopt::linger, static_cast<int>(linger.count()));
  socket->set(zmq::sockopt::reconnect_ivl, kReconnectMs);
  socket->connect(endpoint);
  return Socket(std::move(socket));
}

}  // namespace fedsim
