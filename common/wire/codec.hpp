#pragma once

#include <string>
#include <string_view>

namespace fedsim {

// to_wire and from_wire for the messages of a run. They are compiled once, because cereal is slow
// to compile.

template <class Message>
[[nodiscard]] std::string encode(const Message& message);

template <class Message>
[[nodiscard]] Message decode(std::string_view bytes);

}  // namespace fedsim
