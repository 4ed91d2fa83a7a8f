// The worker keeps a virtual socket's options, except those that the local socket carries out.

#include <netinet/tcp.h>

#include <algorithm>

#include "domain_sim/addons/live/preload/scaled_time.hpp"
#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kCongestionNameBytes = 16;

bool is_timeout_option(int level, int option) {
  return level == SOL_SOCKET && (option == SO_RCVTIMEO || option == SO_SNDTIMEO);
}

tcp_info describe_stream(const Answer& answer) {
  tcp_info info{};
  info.tcpi_state = answer.peer.port != 0 ? TCP_ESTABLISHED : TCP_CLOSE;
  info.tcpi_rtt = answer.stream.round_trip_us;
  info.tcpi_snd_cwnd = answer.stream.window_segments;
  info.tcpi_snd_mss = info.tcpi_rcv_mss = info.tcpi_advmss = answer.stream.mss;
  info.tcpi_total_retrans = answer.stream.retransmissions;
  return info;
}

int give_option(const void* value, std::size_t value_size, void* place, socklen_t* size) {
  if (place == nullptr || size == nullptr) {
    return fail_with(EFAULT);
  }
  write_value(value, std::min<std::size_t>(value_size, *size), place, size);
  return 0;
}

}  // namespace

STAND_IN(int, setsockopt, int descriptor, int level, int option, const void* value,
         socklen_t size) {
  if (is_timeout_option(level, option) && value != nullptr && size == sizeof(timeval)) {
    const timeval real = real_span(*static_cast<const timeval*>(value));
    return REAL(setsockopt)(descriptor, level, option, &real, size);
  }
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(setsockopt)(descriptor, level, option, value, size);
  }
  Call call{.kind = CallKind::kSetOption, .socket = handle.id, .level = level, .option = option};
  if (value == nullptr) {
    return fail_with(EFAULT);
  }
  std::memcpy(call.text.data(), value, std::min<std::size_t>(size, call.text.size() - 1));
  std::memcpy(&call.value, call.text.data(), sizeof call.value);
  if (level == SOL_SOCKET && option == SO_SNDBUF && handle.is_stream) {
    const int bytes = std::min(call.value, kLocalSendBytes);
    REAL(setsockopt)(descriptor, level, option, &bytes, sizeof bytes);
  }
  return status_of(ask_worker(call));
}

STAND_IN(int, getsockopt, int descriptor, int level, int option, void* place, socklen_t* size) {
  if (is_timeout_option(level, option)) {
    timeval span{};
    socklen_t span_size = sizeof span;
    if (REAL(getsockopt)(descriptor, level, option, &span, &span_size) != 0) {
      return -1;
    }
    span = virtual_span(span);
    return give_option(&span, sizeof span, place, size);
  }
  const SocketHandle handle(descriptor);
  if (!handle) {
    return REAL(getsockopt)(descriptor, level, option, place, size);
  }
  if (level == SOL_SOCKET && option == SO_ERROR) {
    int error = 0;
    socklen_t error_size = sizeof error;
    REAL(getsockopt)(descriptor, level, option, &error, &error_size);  // That clears it.
    error = handle.ask(CallKind::kTakeError).error;
    return give_option(&error, sizeof error, place, size);
  }
  const Answer answer = ask_worker(
      {.kind = CallKind::kGetOption, .socket = handle.id, .level = level, .option = option});
  if (answer.error != 0) {
    return fail_with(answer.error);
  }
  if (level == IPPROTO_TCP && option == TCP_INFO) {
    const tcp_info info = describe_stream(answer);
    return give_option(&info, sizeof info, place, size);
  }
  if (level == IPPROTO_TCP && option == TCP_CONGESTION) {
    return give_option(answer.text.data(), kCongestionNameBytes, place, size);
  }
  if (level == SOL_SOCKET && option == SO_LINGER) {
    const linger setting{answer.value, 0};
    return give_option(&setting, sizeof setting, place, size);
  }
  if (level == IPPROTO_IP && option == IP_OPTIONS) {
    return give_option(&answer.value, 0, place, size);
  }
  return give_option(&answer.value, sizeof answer.value, place, size);
}

}  // namespace fedsim
