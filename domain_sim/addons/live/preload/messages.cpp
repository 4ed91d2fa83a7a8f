// The bytes of a stream pass untouched. Datagrams need their addresses, and resets their errors.

#include <alloca.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdarg>
#include <cstdlib>

#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLargestDatagram = 65'507;

/// `parts` has room for one more than the message has.
msghdr behind_header(const msghdr& message, DatagramHeader& header, void* room) {
  auto* parts = static_cast<iovec*>(room);
  parts[0] = {&header, sizeof header};
  std::copy_n(message.msg_iov, message.msg_iovlen, parts + 1);
  return {.msg_iov = parts, .msg_iovlen = message.msg_iovlen + 1};
}

std::size_t bytes_of(const msghdr& message) {
  std::size_t bytes = 0;
  for (std::size_t at = 0; at < message.msg_iovlen; ++at) {
    bytes += message.msg_iov[at].iov_len;
  }
  return bytes;
}

ssize_t send_virtual(int descriptor, SocketHandle handle, const msghdr& message, int flags) {
  if (handle.is_stream) {
    const msghdr plain{.msg_iov = message.msg_iov, .msg_iovlen = message.msg_iovlen};
    return REAL(sendmsg)(descriptor, &plain, flags);
  }
  if (message.msg_iovlen >= IOV_MAX || bytes_of(message) > kLargestDatagram) {
    return fail_with(EMSGSIZE);
  }
  DatagramHeader header{settings().secret};
  if (const auto* name = static_cast<const sockaddr*>(message.msg_name); name != nullptr) {
    if (const int error = read_address(name, message.msg_namelen, header.far_end); error != 0) {
      return fail_with(error);
    }
  }
  const msghdr whole =
      behind_header(message, header, alloca((message.msg_iovlen + 1) * sizeof(iovec)));
  const ssize_t count = REAL(sendmsg)(descriptor, &whole, flags);
  return count < 0 ? count : count - static_cast<ssize_t>(sizeof header);
}

ssize_t receive_virtual(int descriptor, SocketHandle handle, msghdr& message, int flags) {
  message.msg_controllen = 0;
  if (handle.is_stream) {
    message.msg_namelen = 0;
    msghdr plain{.msg_iov = message.msg_iov, .msg_iovlen = message.msg_iovlen};
    const ssize_t count = REAL(recvmsg)(descriptor, &plain, flags);
    message.msg_flags = plain.msg_flags;
    // The local socket ends alike after a close and a reset.
    const bool has_ended = count < 0 ? errno == ECONNRESET : count == 0 && bytes_of(message) > 0;
    return has_ended ? status_of(handle.ask(CallKind::kTakeError)) : count;
  }
  if (message.msg_iovlen >= IOV_MAX) {
    return fail_with(EMSGSIZE);
  }
  DatagramHeader header;
  msghdr whole = behind_header(message, header, alloca((message.msg_iovlen + 1) * sizeof(iovec)));
  const ssize_t count = REAL(recvmsg)(descriptor, &whole, flags);
  if (count <= 0) {
    return count;
  }
  message.msg_flags = whole.msg_flags;
  write_address(header.far_end, message.msg_name, &message.msg_namelen);
  return count - static_cast<ssize_t>(sizeof header);
}

/// A program with a seccomp filter of its own, such as sshd, is killed if it asks a socket's name.
bool is_known_socket(int descriptor) {
  const int earlier_error = errno;
  struct stat facts {};
  const bool is_socket = fstat(descriptor, &facts) == 0 && S_ISSOCK(facts.st_mode);
  errno = earlier_error;
  return is_socket;
}

/// For the variants that programs built with _FORTIFY_SOURCE call.
std::size_t within_buffer(std::size_t size, std::size_t buffer_size) {
  if (size > buffer_size) {
    std::abort();
  }
  return size;
}

}  // namespace

STAND_IN(ssize_t, sendmsg, int descriptor, const msghdr* message, int flags) {
  const SocketHandle handle(descriptor);
  return handle ? send_virtual(descriptor, handle, *message, flags)
                : REAL(sendmsg)(descriptor, message, flags);
}

STAND_IN(ssize_t, sendto, int descriptor, void* bytes, std::size_t size, int flags, sockaddr* to,
         socklen_t to_size) {
  const SocketHandle handle(descriptor);
  iovec part{bytes, size};
  return handle ? send_virtual(descriptor, handle, {to, to_size, &part, 1}, flags)
                : REAL(sendto)(descriptor, bytes, size, flags, to, to_size);
}

STAND_IN(ssize_t, send, int descriptor, void* bytes, std::size_t size, int flags) {
  return stand_in_for_sendto(descriptor, bytes, size, flags, nullptr, 0);
}

STAND_IN(int, sendmmsg, int descriptor, mmsghdr* messages, unsigned count, int flags) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(sendmmsg)(descriptor, messages, count, flags);
  }
  for (unsigned at = 0; at < count; ++at) {
    const ssize_t bytes = send_virtual(descriptor, handle, messages[at].msg_hdr, flags);
    if (bytes < 0) {
      return at > 0 ? static_cast<int>(at) : -1;
    }
    messages[at].msg_len = static_cast<unsigned>(bytes);
  }
  return static_cast<int>(count);
}

STAND_IN(ssize_t, recvmsg, int descriptor, msghdr* message, int flags) {
  const SocketHandle handle(descriptor);
  return handle ? receive_virtual(descriptor, handle, *message, flags)
                : REAL(recvmsg)(descriptor, message, flags);
}

STAND_IN(ssize_t, recvfrom, int descriptor, void* bytes, std::size_t size, int flags,
         sockaddr* from, socklen_t* from_size) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(recvfrom)(descriptor, bytes, size, flags, from, from_size);
  }
  iovec part{bytes, size};
  msghdr message{from, from_size != nullptr ? *from_size : 0, &part, 1};
  const ssize_t count = receive_virtual(descriptor, handle, message, flags);
  if (count >= 0 && from_size != nullptr) {
    *from_size = message.msg_namelen;
  }
  return count;
}

STAND_IN(ssize_t, recv, int descriptor, void* bytes, std::size_t size, int flags) {
  return stand_in_for_recvfrom(descriptor, bytes, size, flags, nullptr, nullptr);
}

/// It waits for the first message alone, as with MSG_WAITFORONE.
STAND_IN(int, recvmmsg, int descriptor, mmsghdr* messages, unsigned count, int flags,
         timespec* timeout) {
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(recvmmsg)(descriptor, messages, count, flags, timeout);
  }
  for (unsigned at = 0; at < count; ++at) {
    const ssize_t bytes = receive_virtual(descriptor, handle, messages[at].msg_hdr,
                                          (flags & ~MSG_WAITFORONE) | (at > 0 ? MSG_DONTWAIT : 0));
    if (bytes < 0) {
      return at > 0 ? static_cast<int>(at) : -1;
    }
    messages[at].msg_len = static_cast<unsigned>(bytes);
  }
  return static_cast<int>(count);
}

STAND_IN(ssize_t, readv, int descriptor, iovec* parts, int count) {
  const SocketHandle handle(descriptor);
  msghdr message{.msg_iov = parts, .msg_iovlen = static_cast<std::size_t>(count)};
  return handle ? receive_virtual(descriptor, handle, message, 0)
                : REAL(readv)(descriptor, parts, count);
}

STAND_IN(ssize_t, read, int descriptor, void* bytes, std::size_t size) {
  if (!is_known_socket(descriptor)) {
    return REAL(read)(descriptor, bytes, size);
  }
  const SocketHandle handle(descriptor);
  iovec part{bytes, size};
  msghdr message{.msg_iov = &part, .msg_iovlen = 1};
  return handle && size > 0 ? receive_virtual(descriptor, handle, message, 0)
                            : REAL(read)(descriptor, bytes, size);
}

STAND_IN(int, ioctl, int descriptor, unsigned long request, ...) {
  std::va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const int status = REAL(ioctl)(descriptor, request, argument);
  if (status == 0 && request == FIONREAD) {
    if (const SocketHandle handle(descriptor); handle && !handle.is_stream) {
      int& bytes = *static_cast<int*>(argument);
      bytes = std::max(0, bytes - static_cast<int>(sizeof(DatagramHeader)));
    }
  }
  return status;
}

// NOLINTBEGIN(readability-identifier-naming): the C library has named these.
STAND_IN(ssize_t, __read_chk, int descriptor, void* bytes, std::size_t size, std::size_t room) {
  return stand_in_for_read(descriptor, bytes, within_buffer(size, room));
}

STAND_IN(ssize_t, __recv_chk, int descriptor, void* bytes, std::size_t size, std::size_t room,
         int flags) {
  return stand_in_for_recv(descriptor, bytes, within_buffer(size, room), flags);
}

STAND_IN(ssize_t, __recvfrom_chk, int descriptor, void* bytes, std::size_t size, std::size_t room,
         int flags, sockaddr* from, socklen_t* from_size) {
  return stand_in_for_recvfrom(descriptor, bytes, within_buffer(size, room), flags, from,
                               from_size);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace fedsim
