#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/errors/errors.hpp"
#include "proxy/protocol/messages.hpp"

namespace fedsim::protocol {

enum class Encoding : std::uint8_t { kJson, kCbor };

/// The other side has broken the protocol. The text goes on from "it", as in "it sent ...".
class Violation : public RunError {
 public:
  using RunError::RunError;
};

// A message is a Request or an Answer. Framing is left to the Channel.

template <class Message>
[[nodiscard]] std::string encode(Message message, Encoding encoding);

/// Ignores keys that it does not know. Throws a Violation that quotes what is wrong.
template <class Message>
[[nodiscard]] Message decode(std::string_view bytes, Encoding encoding);

}  // namespace fedsim::protocol
