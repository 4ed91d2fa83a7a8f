#include "common/transport/frames.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/transport/socket.hpp"

namespace fedsim {

void FrameWriter::split(std::uint64_t channel, std::string_view message,
                        const std::function<void(std::string_view)>& send) {
  require_sendable(message.size());
  FrameHeader header{.message_bytes = message.size(), .channel = channel};
  std::string frame;
  do {
    header.number = next_++;
    const std::string_view payload = message.substr(0, kFramePayloadBytes);
    message.remove_prefix(payload.size());
    send(frame.assign(reinterpret_cast<const char*>(&header), sizeof header).append(payload));
  } while (!message.empty());
}

std::optional<FramedMessage> FrameReader::take(std::string_view frame) {
  FrameHeader header;
  if (frame.size() < sizeof header) {
    throw RunError("a message is cut off");
  }
  std::memcpy(&header, frame.data(), sizeof header);
  frame.remove_prefix(sizeof header);
  if (header.number != expected_.number) {
    throw RunError("a message went missing");
  }
  if (header.message_bytes > kMaxMessageBytes) {
    throw RunError("a message is too large");
  }
  const bool is_same_message =
      header.channel == expected_.channel && header.message_bytes == expected_.message_bytes;
  if ((!bytes_.empty() && !is_same_message) ||
      frame.size() != std::min(kFramePayloadBytes, header.message_bytes - bytes_.size())) {
    throw RunError("a message is garbled");
  }
  expected_ = header;
  ++expected_.number;
  bytes_ += frame;
  if (bytes_.size() < header.message_bytes) {
    return std::nullopt;
  }
  return FramedMessage{header.channel, std::exchange(bytes_, {})};
}

}  // namespace fedsim
