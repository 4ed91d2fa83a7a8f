// What the preloaded library and its worker say to each other. Both come from one build.

#pragma once

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace fedsim {

/// Other users of the machine can reach the worker's socket, but do not know this.
using Secret = std::array<std::uint64_t, 2>;

/// A virtual socket is one end of a pair of local sockets, and its id is that end's inode.
using SocketId = std::uint64_t;

/// In the byte order of the host.
struct SocketAddress {
  static constexpr std::uint32_t kLoopback = 0x7f000001;

  std::uint32_t address = 0;
  std::uint32_t port = 0;

  [[nodiscard]] bool is_loopback() const { return address >> 24 == kLoopback >> 24; }
  friend bool operator==(const SocketAddress&, const SocketAddress&) = default;
};

/// A program gets these in a variable, with two letters from `a` for each byte.
struct PreloadSettings {
  static constexpr const char* kVariable = "FEDSIM_PRELOAD";

  Secret secret{};
  std::uint64_t worker = 0;  // Names the socket that takes calls.
  std::uint32_t program = 0;
  std::uint32_t address = 0;
  double time_ratio = 1;
  std::int64_t start_monotonic_ns = 0;  // The real clock at the simulated time zero.
  std::int64_t start_date_ns = 0;       // What the date then was for all virtual hosts.
};

enum class CallKind : std::uint32_t {
  kOpen,  // It brings the socket's other end.
  kBind,
  kListen,
  kConnect,
  kDescribe,
  kTakeError,
  kSetOption,
  kGetOption,
  kFindName,
  kFindAddress,
};

using CallText = std::array<char, 256>;

struct Call {
  CallKind kind{};
  std::uint32_t program = 0;
  Secret secret{};
  SocketId socket = 0;
  SocketAddress address;
  std::int32_t level = 0;
  std::int32_t option = 0;
  /// An option's value; in kOpen, whether it is TCP; in kConnect, the bytes of the plug.
  std::int32_t value = 0;
  CallText text{};
};

struct StreamFacts {
  std::uint32_t round_trip_us = 0;
  std::uint32_t window_segments = 0;
  std::uint32_t mss = 0;
  std::uint32_t retransmissions = 0;
};

struct Answer {
  std::int32_t error = 0;  // An errno. ESTALE asks for a new socket in this one's place.
  std::int32_t value = 0;
  SocketAddress local;
  SocketAddress peer;
  StreamFacts stream;
  CallText text{};
};

/// It leads every datagram to a program, and those from it that name a destination. The secret
/// tells it from the bytes of a plain `write`.
struct DatagramHeader {
  Secret secret{};
  SocketAddress far_end;
};

/// A name in the abstract space of local sockets.
struct LocalName {
  static constexpr std::array<char, 8> kPrefix{'\0', 'f', 'e', 'd', 's', 'i', 'm', '-'};
  static constexpr char kWorker = 'w';
  static constexpr char kStream = 't';
  static constexpr char kDatagram = 'u';

  sa_family_t family = AF_UNIX;
  std::array<char, 8> prefix = kPrefix;
  char kind = 0;
  std::array<char, 17> letters{};

  LocalName() = default;
  LocalName(char name_kind, std::uint64_t number) : kind(name_kind) {
    for (char& letter : letters) {
      letter = static_cast<char>('a' + number % 16);
      number /= 16;
    }
  }

  [[nodiscard]] std::uint64_t number() const {
    std::uint64_t sum = 0;
    for (std::size_t at = letters.size(); at-- > 0;) {
      sum = 16 * sum + static_cast<std::uint64_t>(letters[at] - 'a');
    }
    return sum;
  }
  [[nodiscard]] sockaddr* raw() { return reinterpret_cast<sockaddr*>(this); }
};

/// A message with room for descriptors beside it.
template <std::size_t kCount>
struct DescriptorMessage {
  DescriptorMessage(void* bytes, std::size_t size) : part{bytes, size} {}
  DescriptorMessage(const DescriptorMessage&) = delete;
  DescriptorMessage& operator=(const DescriptorMessage&) = delete;

  void attach(const std::array<int, kCount>& descriptors) {
    cmsghdr* first = CMSG_FIRSTHDR(&header);
    *first = {CMSG_LEN(sizeof descriptors), SOL_SOCKET, SCM_RIGHTS};
    std::memcpy(CMSG_DATA(first), descriptors.data(), sizeof descriptors);
  }
  /// Negative where none has come.
  [[nodiscard]] std::array<int, kCount> attached() const {
    std::array<int, kCount> descriptors{};
    descriptors.fill(-1);
    const cmsghdr* first = CMSG_FIRSTHDR(&header);
    if (first != nullptr && first->cmsg_len == CMSG_LEN(sizeof descriptors)) {
      std::memcpy(descriptors.data(), CMSG_DATA(first), sizeof descriptors);
    }
    return descriptors;
  }

  iovec part;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(kCount * sizeof(int))> control{};
  msghdr header{.msg_iov = &part,
                .msg_iovlen = 1,
                .msg_control = control.data(),
                .msg_controllen = control.size()};
};

/// What the kernel holds of a program's writing; it doubles the figure.
inline constexpr int kLocalSendBytes = 96 << 10;

/// Makes a virtual socket: the program's end, and then the worker's. Both close on `exec`. The
/// name of the first tells any process that holds it what it is. Returns its id, or 0 and errno.
SocketId make_socket_pair(bool is_stream, std::array<int, 2>& ends);

}  // namespace fedsim
