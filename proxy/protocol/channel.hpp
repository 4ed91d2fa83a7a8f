#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "proxy/protocol/encoding.hpp"

namespace fedsim::protocol {

/// Frames messages on two descriptors: a line each in JSON, and a length before each in CBOR.
class Channel {
 public:
  static constexpr std::size_t kMostMessageBytes = std::size_t{256} << 20;

  /// `on_wait` is called many times a second while a call lasts, and may throw.
  Channel(int input, int output, std::function<void()> on_wait = {})
      : input_(input), output_(output), on_wait_(std::move(on_wait)) {}

  void set_encoding(Encoding encoding) { encoding_ = encoding; }

  /// Does nothing once the other side has gone; `receive` then tells.
  template <class Message>
  void send(Message message) {
    send_frame(encode(std::move(message), encoding_));
  }

  /// Nothing at the end of the input.
  template <class Message>
  [[nodiscard]] std::optional<Message> receive() {
    const std::optional<std::string> frame = receive_frame();
    return frame ? std::optional(decode<Message>(*frame, encoding_)) : std::nullopt;
  }

 private:
  void send_frame(std::string bytes);
  std::optional<std::string> receive_frame();
  std::optional<std::string> take_line();
  std::optional<std::string> take_counted();
  void await(int descriptor, short events) const;

  int input_;
  int output_;
  std::function<void()> on_wait_;
  Encoding encoding_ = Encoding::kJson;
  std::string unread_;
  std::size_t searched_ = 0;  // This much of it has no line end.
};

}  // namespace fedsim::protocol
