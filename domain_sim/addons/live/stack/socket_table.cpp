#include "domain_sim/addons/live/stack/socket_table.hpp"

#include <poll.h>

#include <algorithm>

namespace fedsim {
namespace {

constexpr std::size_t kMostClosedSockets = 20'000;
// As in Linux.
constexpr std::uint32_t kFirstFreePort = 32'768;
constexpr std::uint32_t kFreePorts = 28'232;

/// A program may close a socket and bind another before the poller has noticed.
bool is_abandoned(const VirtualSocket& socket) {
  pollfd state{socket.end.number(), 0, 0};
  return poll(&state, 1, 0) > 0 && (state.revents & POLLHUP) != 0;
}

bool may_share_port(const VirtualSocket& a, const VirtualSocket& b) {
  const auto both = [&](int option) { return a.options.is_on(option) && b.options.is_on(option); };
  return both(SO_REUSEPORT) || (both(SO_REUSEADDR) && b.use != VirtualSocket::Use::kListening);
}

void hand_over_newcomers(VirtualSocket& listener) {
  for (; !listener.newcomers.empty(); listener.newcomers.pop_front()) {
    VirtualSocket::Newcomer& newcomer = listener.newcomers.front();
    DescriptorMessage<1> message(&newcomer.peer, sizeof newcomer.peer);
    message.attach({newcomer.end.number()});
    if (sendmsg(listener.end.number(), &message.header, MSG_NOSIGNAL) < 0 && errno == EAGAIN) {
      return;
    }
  }
}

}  // namespace

VirtualSocket& SocketTable::add(VirtualSocket socket, Descriptor end) {
  VirtualSocket& added = sockets_[socket.id] = std::move(socket);
  added.end = {poller_, std::move(end), EPOLLIN | EPOLLOUT | EPOLLRDHUP | EPOLLET,
               [this, &added](std::uint32_t events) { on_events(added, events); }};
  return added;
}

VirtualSocket* SocketTable::add_accepted(VirtualSocket& listener, SocketAddress local,
                                         SocketAddress peer) {
  std::array<int, 2> ends{};
  const SocketId id = make_socket_pair(true, ends);
  if (id == 0) {
    return nullptr;
  }
  listener.newcomers.push_back({Descriptor(ends[0]), peer});
  hand_over_newcomers(listener);
  return &add({.id = id,
               .host = listener.host,
               .is_stream = true,
               .options = listener.options,
               .use = VirtualSocket::Use::kConnected,
               .local = local,
               .peer = peer},
              Descriptor(ends[1]));
}

VirtualSocket* SocketTable::find(SocketId id) {
  const auto found = sockets_.find(id);
  return found != sockets_.end() ? &found->second : nullptr;
}

void SocketTable::on_events(VirtualSocket& socket, std::uint32_t events) {
  socket.is_readable = socket.is_readable || (events & (EPOLLIN | EPOLLRDHUP | EPOLLHUP)) != 0;
  socket.is_hung_up = socket.is_hung_up || (events & EPOLLHUP) != 0;
  if (socket.stream || !socket.is_stream) {
    wake_(socket);
  } else if (socket.is_hung_up) {
    close(socket);
  } else {
    hand_over_newcomers(socket);
  }
}

void SocketTable::close(VirtualSocket& socket) {
  if (const auto held = holders_.find({socket.host, socket.is_stream, socket.local.port});
      held != holders_.end() && std::erase(held->second, &socket) > 0 && held->second.empty()) {
    holders_.erase(held);
  }
  socket.end = {};
  socket.stream.reset();
  socket.newcomers.clear();
  closed_.push_back(socket.id);
  if (closed_.size() > kMostClosedSockets) {
    if (const VirtualSocket* oldest = find(closed_.front()); oldest && !oldest->end.is_open()) {
      sockets_.erase(closed_.front());
    }
    closed_.pop_front();
  }
}

bool SocketTable::is_taken(const VirtualSocket& socket, SocketAddress address) const {
  const auto held = holders_.find({socket.host, socket.is_stream, address.port});
  return held != holders_.end() && std::ranges::any_of(held->second, [&](const auto* other) {
           const std::uint32_t theirs = other->local.address;
           const bool overlaps = address.address == 0 || theirs == 0 || theirs == address.address;
           return other != &socket && overlaps && !may_share_port(socket, *other) &&
                  !is_abandoned(*other);
         });
}

int SocketTable::bind(VirtualSocket& socket, SocketAddress address) {
  if (socket.local.port != 0 || !socket.end.is_open()) {
    return EINVAL;
  }
  if (address.address != 0 && !address.is_loopback() &&
      address.address != index(setup_.host(socket.host).address)) {
    return EADDRNOTAVAIL;
  }
  for (std::uint32_t tries = 0; address.port == 0 && tries < kFreePorts; ++tries) {
    const std::uint32_t port = kFirstFreePort + ports_given_[socket.host]++ % kFreePorts;
    address.port = holders_.contains({socket.host, socket.is_stream, port}) ? 0 : port;
  }
  if (address.port == 0 || is_taken(socket, address)) {
    return EADDRINUSE;
  }
  socket.local = address;
  holders_[{socket.host, socket.is_stream, address.port}].push_back(&socket);
  return 0;
}

int SocketTable::listen(VirtualSocket& socket) {
  if (!socket.is_stream) {
    return EOPNOTSUPP;
  }
  if (socket.use > VirtualSocket::Use::kListening) {
    return EINVAL;
  }
  if (const int error = socket.local.port == 0 ? bind(socket, {}) : 0; error != 0) {
    return error;
  }
  if (is_taken(socket, socket.local)) {
    return EADDRINUSE;
  }
  socket.use = VirtualSocket::Use::kListening;
  return 0;
}

VirtualSocket* SocketTable::receiver(NodeId host, bool is_stream, SocketAddress local,
                                     SocketAddress peer) {
  const auto held = holders_.find({host, is_stream, local.port});
  if (held == holders_.end()) {
    return nullptr;
  }
  const auto open_use = is_stream ? VirtualSocket::Use::kListening : VirtualSocket::Use::kNone;
  std::vector<VirtualSocket*> willing;
  for (VirtualSocket* socket : held->second) {
    if (socket->is_hung_up || (socket->local.address != 0 && socket->local != local)) {
      continue;
    }
    if (!is_stream && socket->peer == peer) {
      return socket;
    }
    if (socket->use == open_use) {
      willing.push_back(socket);
    }
  }
  return willing.empty() ? nullptr : willing[(peer.address + peer.port) % willing.size()];
}

}  // namespace fedsim
