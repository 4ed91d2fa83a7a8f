// Opens, names and connects virtual sockets.

#include <fcntl.h>
#include <poll.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>

#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

int open_virtual_socket(bool is_stream, bool blocks, bool closes_on_exec) {
  std::array<int, 2> ends{};
  const SocketId id = make_socket_pair(is_stream, ends);
  if (id == 0) {
    return -1;
  }
  const Answer answer =
      ask_worker({.kind = CallKind::kOpen, .socket = id, .value = is_stream ? 1 : 0}, ends[1]);
  close(ends[1]);
  if (answer.error != 0) {
    close(ends[0]);
    return fail_with(answer.error);
  }
  fcntl(ends[0], F_SETFL, blocks ? 0 : O_NONBLOCK);
  fcntl(ends[0], F_SETFD, closes_on_exec ? FD_CLOEXEC : 0);
  return ends[0];
}

bool blocks(int descriptor) {
  return (fcntl(descriptor, F_GETFL) & O_NONBLOCK) == 0;
}

/// A pair whose connection failed is used up, but a real socket could try again.
bool renew_socket(int descriptor) {
  const int flags = (fcntl(descriptor, F_GETFD) & FD_CLOEXEC) != 0 ? O_CLOEXEC : 0;
  const int fresh = open_virtual_socket(true, blocks(descriptor), true);
  return fresh >= 0 && dup3(fresh, descriptor, flags) >= 0 && close(fresh) == 0;
}

/// A socket must not poll as writable before it is connected. A local one does while under a
/// quarter of its buffer is in use, so a plug fills that. The worker pulls it after the handshake.
int connect_stream(int descriptor, SocketAddress address) {
  static std::array<char, kLocalSendBytes / 2 + 1> plug;
  int buffer_bytes = 0;
  socklen_t size = sizeof buffer_bytes;
  REAL(getsockopt)(descriptor, SOL_SOCKET, SO_SNDBUF, &buffer_bytes, &size);
  const int plug_bytes = std::min<int>(buffer_bytes / 4 + 1, plug.size());

  const SocketHandle handle(descriptor);
  const Answer answer = handle.ask(CallKind::kConnect, address, plug_bytes);
  if (answer.error == ESTALE) {
    return renew_socket(descriptor) ? connect_stream(descriptor, address) : -1;
  }
  if (answer.error == EINPROGRESS) {
    REAL(send)(descriptor, plug.data(), plug_bytes, MSG_DONTWAIT | MSG_NOSIGNAL);
  }
  if ((answer.error != EINPROGRESS && answer.error != EALREADY) || !blocks(descriptor)) {
    return status_of(answer);
  }
  timeval patience{};
  size = sizeof patience;
  REAL(getsockopt)(descriptor, SOL_SOCKET, SO_SNDTIMEO, &patience, &size);
  const timespec limit{patience.tv_sec, 1000 * patience.tv_usec};
  pollfd wanted{descriptor, POLLOUT, 0};
  const int ready = REAL(ppoll)(&wanted, 1, timerisset(&patience) ? &limit : nullptr, nullptr);
  if (ready <= 0) {
    return ready == 0 ? fail_with(EINPROGRESS) : -1;
  }
  return status_of(handle.ask(CallKind::kTakeError));
}

/// The worker sends a listening socket each new connection, with the address of its far end.
int accept_virtual(int listener, sockaddr* raw, socklen_t* size, int flags) {
  SocketAddress peer;
  DescriptorMessage<1> message(&peer, sizeof peer);
  const ssize_t count =
      REAL(recvmsg)(listener, &message.header, (flags & SOCK_CLOEXEC) != 0 ? MSG_CMSG_CLOEXEC : 0);
  if (count <= 0) {
    return count == 0 ? fail_with(EINVAL) : -1;
  }
  const int descriptor = message.attached().front();
  if (descriptor < 0) {
    return fail_with(EMFILE);
  }
  if ((flags & SOCK_NONBLOCK) != 0) {
    fcntl(descriptor, F_SETFL, O_NONBLOCK);
  }
  write_address(peer, raw, size);
  return descriptor;
}

}  // namespace

STAND_IN(int, socket, int family, int type, int protocol) {
  if (family != AF_INET) {
    return REAL(socket)(family, type, protocol);  // A filter in the kernel refuses other networks.
  }
  const int kind = type & ~(SOCK_NONBLOCK | SOCK_CLOEXEC);
  const bool is_tcp = kind == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP);
  const bool is_udp = kind == SOCK_DGRAM && (protocol == 0 || protocol == IPPROTO_UDP);
  if (!is_tcp && !is_udp) {
    return fail_with(EPROTONOSUPPORT);
  }
  return open_virtual_socket(is_tcp, (type & SOCK_NONBLOCK) == 0, (type & SOCK_CLOEXEC) != 0);
}

STAND_IN(int, bind, int descriptor, const sockaddr* raw, socklen_t size) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(bind)(descriptor, raw, size);
  }
  SocketAddress address;
  const int error = read_address(raw, size, address);
  return error != 0 ? fail_with(error) : status_of(handle.ask(CallKind::kBind, address));
}

STAND_IN(int, listen, int descriptor, int backlog) {
  const SocketHandle handle(descriptor);
  return handle ? status_of(handle.ask(CallKind::kListen)) : REAL(listen)(descriptor, backlog);
}

STAND_IN(int, connect, int descriptor, const sockaddr* raw, socklen_t size) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(connect)(descriptor, raw, size);
  }
  SocketAddress address;
  const bool dissolves = !handle.is_stream && raw != nullptr && raw->sa_family == AF_UNSPEC;
  if (const int error = dissolves ? 0 : read_address(raw, size, address); error != 0) {
    return fail_with(error);
  }
  return handle.is_stream ? connect_stream(descriptor, address)
                          : status_of(handle.ask(CallKind::kConnect, address));
}

STAND_IN(int, accept4, int listener, sockaddr* raw, socklen_t* size, int flags) {
  const SocketHandle handle(listener);
  if (!handle) {
    return REAL(accept4)(listener, raw, size, flags);
  }
  return handle.is_stream ? accept_virtual(listener, raw, size, flags) : fail_with(EOPNOTSUPP);
}

STAND_IN(int, accept, int listener, sockaddr* raw, socklen_t* size) {
  return stand_in_for_accept4(listener, raw, size, 0);
}

STAND_IN(int, getsockname, int descriptor, sockaddr* raw, socklen_t* size) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(getsockname)(descriptor, raw, size);
  }
  const Answer answer = handle.ask(CallKind::kDescribe);
  write_address(answer.local, raw, size);
  return status_of(answer);
}

STAND_IN(int, getpeername, int descriptor, sockaddr* raw, socklen_t* size) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(getpeername)(descriptor, raw, size);
  }
  const Answer answer = handle.ask(CallKind::kDescribe);
  if (answer.peer.port == 0) {
    return fail_with(ENOTCONN);
  }
  write_address(answer.peer, raw, size);
  return 0;
}

}  // namespace fedsim
