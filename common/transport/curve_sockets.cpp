#include "common/transport/curve_sockets.hpp"

#include <fmt/core.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>

#include "common/errors/errors.hpp"
#include "common/transport/frames.hpp"

namespace fedsim {
namespace {

constexpr int kCurveBacklog = 4096;
constexpr int kCurveHandshakeMs = 30'000;
/// The limit also holds for a stranger's handshake. CURVE adds a little to each frame.
constexpr std::int64_t kMostCurveFrameBytes = kFramePayloadBytes + 1024;
/// A server listens before anyone learns of it, so a few seconds of refusals are final.
constexpr unsigned kMostCurveRetries = 20;
constexpr std::size_t kCurveKeyBytes = 32;

// The parts of a ZAP request (RFC 27).
constexpr std::size_t kZapRequestId = 1;
constexpr std::size_t kZapMechanism = 5;
constexpr std::size_t kZapKey = 6;

zmq::socket_t curve_socket(zmq::context_t& context, zmq::socket_type type, const KeyPair& own) {
  zmq::socket_t socket(context, type);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::sndhwm, 0);
  socket.set(zmq::sockopt::rcvhwm, 0);
  socket.set(zmq::sockopt::maxmsgsize, kMostCurveFrameBytes);
  socket.set(zmq::sockopt::handshake_ivl, kCurveHandshakeMs);
  socket.set(zmq::sockopt::curve_publickey, own.public_key);
  socket.set(zmq::sockopt::curve_secretkey, own.secret_key);
  return socket;
}

std::string z85_of_key(const zmq::message_t& key) {
  std::array<char, 2 * kCurveKeyBytes> text{};
  if (key.size() == kCurveKeyBytes) {
    zmq_z85_encode(text.data(), key.data<std::uint8_t>(), key.size());
  }
  return text.data();
}

}  // namespace

std::vector<zmq::message_t> receive_parts(zmq::socket_t& socket) {
  std::vector<zmq::message_t> parts;
  while (parts.empty() || parts.back().more()) {
    zmq::message_t part;
    if (zmq_msg_recv(part.handle(), socket.handle(), ZMQ_DONTWAIT) >= 0) {
      parts.push_back(std::move(part));
    } else if (zmq_errno() != EINTR) {
      break;
    }
  }
  return parts;
}

CurveServer::CurveServer(zmq::context_t& context, const KeyPair& own, std::string allowed_key)
    : allowed_key_(std::move(allowed_key)),
      door_(context, zmq::socket_type::rep),
      router_(curve_socket(context, zmq::socket_type::router, own)) {
  // Without this handler, ZeroMQ would let in any key.
  door_.set(zmq::sockopt::linger, 0);
  door_.bind("inproc://zeromq.zap.01");
  router_.set(zmq::sockopt::zap_domain, "fedsim");
  router_.set(zmq::sockopt::curve_server, true);
  router_.set(zmq::sockopt::router_mandatory, true);
  router_.set(zmq::sockopt::backlog, kCurveBacklog);
}

TcpAddress CurveServer::listen(const TcpAddress& address) {
  router_.set(zmq::sockopt::ipv6, address.is_ipv6());
  if (zmq_bind(router_.handle(), address.endpoint().c_str()) != 0) {
    const int error = zmq_errno();
    const bool is_foreign = error == EADDRNOTAVAIL || error == ENODEV;
    throw RunError(fmt::format("cannot listen on {}: {}", address.endpoint(),
                               is_foreign
                                   ? "that is no address of this machine; name one that is"
                                   : zmq_strerror(error) + std::string("; choose another port")));
  }
  return {address.host, parse_tcp_address(router_.get(zmq::sockopt::last_endpoint)).port};
}

void CurveServer::answer_door() {
  for (auto request = receive_parts(door_); !request.empty(); request = receive_parts(door_)) {
    const bool is_allowed = request.size() > kZapKey &&
                            request[kZapMechanism].to_string_view() == "CURVE" &&
                            z85_of_key(request[kZapKey]) == allowed_key_;
    const std::array<std::string_view, 6> reply{
        "1.0", request.at(kZapRequestId).to_string_view(), is_allowed ? "200" : "400", "", "", ""};
    for (const std::string_view& part : reply) {
      const int flags = &part == &reply.back() ? 0 : ZMQ_SNDMORE;
      while (zmq_send(door_.handle(), part.data(), part.size(), flags) < 0 && errno == EINTR) {
      }
    }
  }
}

CurveClient::CurveClient(zmq::context_t& context, const KeyPair& own, const TcpAddress& server,
                         const std::string& server_key)
    : dealer_(curve_socket(context, zmq::socket_type::dealer, own)),
      monitor_(context, zmq::socket_type::pair) {
  static std::atomic<std::uint64_t> monitors = 0;
  const std::string events = fmt::format("inproc://monitor-{}", monitors++);
  if (zmq_socket_monitor(dealer_.handle(), events.c_str(),
                         ZMQ_EVENT_DISCONNECTED | ZMQ_EVENT_CONNECT_RETRIED) != 0) {
    throw zmq::error_t();
  }
  monitor_.set(zmq::sockopt::linger, 0);
  monitor_.set(zmq::sockopt::rcvhwm, 0);
  monitor_.connect(events);
  dealer_.set(zmq::sockopt::curve_serverkey, server_key);
  dealer_.set(zmq::sockopt::ipv6, server.is_ipv6());
  dealer_.connect(server.endpoint());
}

CurveClient::~CurveClient() {
  // An event that nobody can take would block ZeroMQ's thread.
  zmq_socket_monitor(dealer_.handle(), nullptr, 0);
}

CurveClient::Fate CurveClient::fate() {
  while (fate_ == Fate::kAlive) {
    const auto event = receive_parts(monitor_);
    if (event.empty()) {
      break;
    }
    std::uint16_t kind = 0;
    std::memcpy(&kind, event.front().data(), sizeof kind);
    if (kind == ZMQ_EVENT_DISCONNECTED) {
      fate_ = Fate::kClosed;
    } else if (++retries_ > kMostCurveRetries) {
      fate_ = Fate::kUnreachable;
    }
  }
  return fate_;
}

}  // namespace fedsim
