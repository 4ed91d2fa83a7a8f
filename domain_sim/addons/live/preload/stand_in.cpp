#include "domain_sim/addons/live/preload/stand_in.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace fedsim {
namespace {

PreloadSettings known_settings;
std::atomic<bool> has_read_settings;

/// Before the program can change its environment.
[[gnu::constructor]] void read_settings() {
  const char* letters = std::getenv(PreloadSettings::kVariable);
  if (letters != nullptr && std::strlen(letters) == 2 * sizeof known_settings) {
    auto* bytes = reinterpret_cast<unsigned char*>(&known_settings);
    for (std::size_t at = 0; at < sizeof known_settings; ++at) {
      bytes[at] =
          static_cast<unsigned char>(16 * (letters[2 * at] - 'a') + letters[2 * at + 1] - 'a');
    }
    has_read_settings = true;
  }
}

bool exchange_with_worker(int channel, Call& call, int descriptor, Answer& answer) {
  LocalName name(LocalName::kWorker, settings().worker);
  DescriptorMessage<1> message(&call, sizeof call);
  if (descriptor >= 0) {
    message.attach({descriptor});
  } else {
    message.header.msg_controllen = 0;
  }
  return TEMP_FAILURE_RETRY(REAL(connect)(channel, name.raw(), sizeof name)) == 0 &&
         TEMP_FAILURE_RETRY(REAL(sendmsg)(channel, &message.header, MSG_NOSIGNAL)) > 0 &&
         TEMP_FAILURE_RETRY(REAL(read)(channel, &answer, sizeof answer)) == sizeof answer;
}

}  // namespace

void* real_function(std::atomic<void*>& known, const char* name) {
  void* function = known.load(std::memory_order_relaxed);
  if (function == nullptr) {
    known = function = dlsym(RTLD_NEXT, name);
  }
  return function;
}

const PreloadSettings& settings() {
  if (!has_read_settings) {
    read_settings();  // Another library's constructor has come first.
  }
  return known_settings;
}

// A channel for each call needs no lock, and survives `fork` and programs that close all files.
Answer ask_worker(Call call, int descriptor) {
  const int earlier_error = errno;
  call.secret = settings().secret;
  call.program = settings().program;
  const int channel = REAL(socket)(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  if (channel < 0) {
    return {.error = errno};
  }
  Answer answer;
  if (!exchange_with_worker(channel, call, descriptor, answer)) {
    answer = {.error = ENETDOWN};
  }
  close(channel);
  errno = earlier_error;
  return answer;
}

SocketHandle::SocketHandle(int descriptor) {
  const int earlier_error = errno;
  LocalName name;
  socklen_t size = sizeof name;
  if (REAL(getsockname)(descriptor, name.raw(), &size) == 0 && size == sizeof name &&
      name.family == AF_UNIX && name.prefix == LocalName::kPrefix) {
    id = name.number();
    is_stream = name.kind == LocalName::kStream;
  }
  errno = earlier_error;
}

int read_address(const sockaddr* raw, socklen_t size, SocketAddress& address) {
  sockaddr_in inet{};
  if (raw == nullptr || size < sizeof inet) {
    return EINVAL;
  }
  std::memcpy(&inet, raw, sizeof inet);
  address = {ntohl(inet.sin_addr.s_addr), ntohs(inet.sin_port)};
  return inet.sin_family == AF_INET ? 0 : EAFNOSUPPORT;
}

void write_address(SocketAddress address, void* raw, socklen_t* size) {
  const sockaddr_in inet{
      AF_INET, htons(static_cast<std::uint16_t>(address.port)), {htonl(address.address)}};
  write_value(&inet, sizeof inet, raw, size);
}

void write_value(const void* value, std::size_t value_size, void* place, socklen_t* size) {
  if (place != nullptr && size != nullptr) {
    std::memcpy(place, value, std::min<std::size_t>(value_size, *size));
    *size = static_cast<socklen_t>(value_size);
  }
}

}  // namespace fedsim
