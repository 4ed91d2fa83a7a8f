// What all parts of the preloaded library share. It runs inside other programs, in their signal
// handlers too, so it keeps no state about sockets, takes no lock, and needs no C++ runtime.

#pragma once

#include <netinet/in.h>

#include <atomic>
#include <cerrno>

#include "domain_sim/addons/live/preload/calls.hpp"

/// Defines the function that takes the place of one in the C library.
#define STAND_IN(Result, name, ...)                                                  \
  [[gnu::visibility("default")]] Result stand_in_for_##name(__VA_ARGS__) asm(#name); \
  Result stand_in_for_##name(__VA_ARGS__)

/// The C library's own function.
#define REAL(name)                                                                   \
  ([] {                                                                              \
    static std::atomic<void*> known;                                                 \
    return reinterpret_cast<decltype(&::name)>(fedsim::real_function(known, #name)); \
  }())

namespace fedsim {

void* real_function(std::atomic<void*>& known, const char* name);

[[nodiscard]] const PreloadSettings& settings();

/// A worker that is gone answers ENETDOWN.
[[nodiscard]] Answer ask_worker(Call call, int descriptor = -1);

/// Returns -1.
inline int fail_with(int error) {
  errno = error;
  return -1;
}

inline int status_of(const Answer& answer) {
  return answer.error == 0 ? 0 : fail_with(answer.error);
}

/// What a descriptor is. It is false for all but virtual sockets.
struct SocketHandle {
  explicit SocketHandle(int descriptor);
  explicit operator bool() const { return id != 0; }

  [[nodiscard]] Answer ask(CallKind kind, SocketAddress address = {}, int value = 0) const {
    return ask_worker({.kind = kind, .socket = id, .address = address, .value = value});
  }

  SocketId id = 0;
  bool is_stream = false;
};

/// Returns an errno, or 0.
[[nodiscard]] int read_address(const sockaddr* raw, socklen_t size, SocketAddress& address);
void write_address(SocketAddress address, void* raw, socklen_t* size);
/// Hands back as much of a value as fits, and the whole size.
void write_value(const void* value, std::size_t value_size, void* place, socklen_t* size);

}  // namespace fedsim
