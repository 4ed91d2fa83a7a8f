#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace fedsim {

// Between hosts a message travels in numbered frames. So a large one shows life while it comes, a
// receiver needs no room for bytes that were merely announced, and what ZeroMQ drops when TCP
// breaks is noticed. This layout never changes, so that any two versions can name each other.

struct FrameHeader {
  std::uint64_t number = 0;
  std::uint64_t message_bytes = 0;
  std::uint64_t channel = 0;
};

inline constexpr std::size_t kFramePayloadBytes = std::size_t{256} << 10;

class FrameWriter {
 public:
  /// Throws RunError if the message is too large.
  void split(std::uint64_t channel, std::string_view message,
             const std::function<void(std::string_view)>& send);

 private:
  std::uint64_t next_ = 0;
};

struct FramedMessage {
  std::uint64_t channel = 0;
  std::string bytes;
};

class FrameReader {
 public:
  /// Returns a message with its last frame. Throws RunError for a frame that does not fit.
  [[nodiscard]] std::optional<FramedMessage> take(std::string_view frame);

 private:
  FrameHeader expected_;
  std::string bytes_;
};

}  // namespace fedsim
