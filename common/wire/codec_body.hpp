#pragma once

#include "common/wire/codec.hpp"
#include "common/wire/wire.hpp"

namespace fedsim {

// For the one file that compiles a message's codec, by naming both functions with its type.

template <class Message>
std::string encode(const Message& message) {
  return to_wire(message);
}

template <class Message>
Message decode(std::string_view bytes) {
  return from_wire<Message>(bytes);
}

}  // namespace fedsim
