// Both the worker and the preloaded library hold this file.

#include <unistd.h>

#include <cerrno>

#include "domain_sim/addons/live/preload/calls.hpp"

namespace fedsim {

SocketId make_socket_pair(bool is_stream, std::array<int, 2>& ends) {
  const int type = is_stream ? SOCK_STREAM : SOCK_SEQPACKET;
  if (socketpair(AF_UNIX, type | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    return 0;
  }
  struct stat facts {};
  fstat(ends[0], &facts);
  setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &kLocalSendBytes, sizeof kLocalSendBytes);
  LocalName name(is_stream ? LocalName::kStream : LocalName::kDatagram, facts.st_ino);
  if (bind(ends[0], name.raw(), sizeof name) != 0) {
    close(ends[0]);
    close(ends[1]);
    errno = ENOBUFS;
    return 0;
  }
  return facts.st_ino;
}

}  // namespace fedsim
