#include "proxy/protocol/channel.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "common/net/network_bytes.hpp"
#include "common/text/printable.hpp"

namespace fedsim::protocol {
namespace {

constexpr std::size_t kLengthBytes = sizeof(std::uint32_t);
constexpr int kWaitPeriodMs = 10;

[[noreturn]] void refuse_long_message(std::string_view start) {
  throw Violation(fmt::format("sent a message of over {} MiB, or one without its framing: {}",
                              Channel::kMostMessageBytes >> 20, printable(start)));
}

}  // namespace

void Channel::await(int descriptor, short events) const {
  pollfd watch{descriptor, events, 0};
  for (bool is_ready = false; !is_ready;) {
    is_ready = poll(&watch, 1, on_wait_ ? kWaitPeriodMs : -1) > 0;
    if (on_wait_) {
      on_wait_();
    }
  }
}

void Channel::send_frame(std::string bytes) {
  if (bytes.size() > kMostMessageBytes) {
    throw RunError(fmt::format("a message would have over {} MiB; shorten --interval",
                               kMostMessageBytes >> 20));
  }
  if (encoding_ == Encoding::kJson) {
    bytes += '\n';
  } else {
    bytes.insert(0, NetworkBytes().add(static_cast<std::uint32_t>(bytes.size())).bytes());
  }
  for (std::string_view rest = bytes; !rest.empty();) {
    await(output_, POLLOUT);
    ssize_t count = ::send(output_, rest.data(), rest.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count < 0 && errno == ENOTSOCK) {
      count = write(output_, rest.data(), rest.size());
    }
    if (count < 0 && errno != EINTR && errno != EAGAIN) {
      return;
    }
    rest.remove_prefix(count < 0 ? 0 : count);
  }
}

std::optional<std::string> Channel::take_line() {
  const std::size_t end = unread_.find('\n', searched_);
  if (end == std::string::npos) {
    if (unread_.size() > kMostMessageBytes) {
      refuse_long_message(unread_);
    }
    searched_ = unread_.size();
    return std::nullopt;
  }
  std::string line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  searched_ = 0;
  return line;
}

std::optional<std::string> Channel::take_counted() {
  if (unread_.size() < kLengthBytes) {
    return std::nullopt;
  }
  std::size_t length = 0;
  for (std::size_t at = 0; at < kLengthBytes; ++at) {
    length = length << 8 | static_cast<unsigned char>(unread_[at]);
  }
  if (length > kMostMessageBytes) {
    refuse_long_message(unread_);
  }
  if (unread_.size() < kLengthBytes + length) {
    return std::nullopt;
  }
  std::string frame = unread_.substr(kLengthBytes, length);
  unread_.erase(0, kLengthBytes + length);
  return frame;
}

std::optional<std::string> Channel::receive_frame() {
  std::array<char, 1U << 16> buffer;
  while (true) {
    if (auto frame = encoding_ == Encoding::kJson ? take_line() : take_counted()) {
      return frame;
    }
    await(input_, POLLIN);
    const ssize_t count = read(input_, buffer.data(), buffer.size());
    if (count > 0) {
      unread_.append(buffer.data(), count);
    } else if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
      return std::nullopt;
    }
  }
}

}  // namespace fedsim::protocol
