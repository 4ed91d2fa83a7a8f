#include "domain_sim/addons/live/stack/option_calls.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <algorithm>

#include "scenarios/model/congestion_controls.hpp"

namespace fedsim {
namespace {

constexpr int kLeastMss = 88;  // As in Linux.

std::optional<int> derived_socket_option(const VirtualSocket& socket, int option) {
  switch (option) {
    case SO_DOMAIN:
      return AF_INET;
    case SO_TYPE:
      return socket.is_stream ? SOCK_STREAM : SOCK_DGRAM;
    case SO_PROTOCOL:
      return socket.is_stream ? IPPROTO_TCP : IPPROTO_UDP;
    case SO_ACCEPTCONN:
      return socket.use == VirtualSocket::Use::kListening ? 1 : 0;
    case SO_RCVBUF:
      return socket.options.tcp.window;
    case SO_SNDBUF:
      return socket.options.send_buffer > 0 ? socket.options.send_buffer : 2 * kLocalSendBytes;
    default:
      return std::nullopt;
  }
}

}  // namespace

Answer set_socket_option(VirtualSocket& socket, LiveStream* stream, const Call& call) {
  SocketOptions& options = socket.options;
  const auto is = [&](int level, int option) {
    return call.level == level && call.option == option;
  };
  const auto bytes = std::clamp<std::uint32_t>(call.value, 1, kMaxWindowBytes / 2);
  if (call.level == IPPROTO_IPV6 || call.level == IPPROTO_UDP ||
      (call.level == IPPROTO_TCP && !socket.is_stream)) {
    return {.error = ENOPROTOOPT};
  }
  if (is(SOL_SOCKET, SO_RCVBUF)) {
    options.tcp.window = std::max<std::uint32_t>(bytes, options.tcp.mss);
    if (!socket.is_stream) {
      setsockopt(socket.end.number(), SOL_SOCKET, SO_SNDBUF, &call.value, sizeof call.value);
    }
  } else if (is(SOL_SOCKET, SO_SNDBUF)) {
    options.send_buffer = 2 * bytes;  // As in Linux.
  } else if (is(SOL_SOCKET, SO_LINGER)) {
    linger setting{};
    std::memcpy(&setting, call.text.data(), sizeof setting);
    options.resets_on_close = setting.l_onoff != 0 && setting.l_linger == 0;
  } else if (is(IPPROTO_TCP, TCP_MAXSEG) && call.value >= kLeastMss) {
    options.tcp.mss = static_cast<std::uint16_t>(
        std::min({bytes, options.tcp.window, std::uint32_t{kMaxPayloadBytes}}));
  } else if (is(IPPROTO_TCP, TCP_CONGESTION)) {
    const std::string name =
        call.text.data() == std::string_view("reno") ? "newreno" : call.text.data();
    if (std::ranges::count(kCongestionControls, name) == 0) {
      return {.error = ENOENT};
    }
    options.tcp.congestion = name;
  }
  options.values[{call.level, call.option}] = call.value;
  if (stream != nullptr) {
    stream->heed_options();
  }
  return {};
}

Answer get_socket_option(const VirtualSocket& socket, const LiveStream* stream, const Call& call) {
  const SocketOptions& options = socket.options;
  if (call.level != SOL_SOCKET && call.level != IPPROTO_IP &&
      (call.level != IPPROTO_TCP || !socket.is_stream)) {
    return {.error = ENOPROTOOPT};
  }
  Answer answer{
      .peer = socket.peer,
      .stream = stream != nullptr ? stream->facts() : StreamFacts{.mss = options.tcp.mss}};
  options.tcp.congestion.copy(answer.text.data(), answer.text.size() - 1);
  if (const auto stored = options.values.find({call.level, call.option});
      stored != options.values.end()) {
    answer.value = stored->second;
  }
  if (call.level == SOL_SOCKET) {
    answer.value = derived_socket_option(socket, call.option).value_or(answer.value);
  } else if (call.level == IPPROTO_TCP && call.option == TCP_MAXSEG) {
    answer.value = static_cast<int>(answer.stream.mss);
  }
  return answer;
}

}  // namespace fedsim
