#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

namespace fedsim {

/// An enum of one byte is a choice among its names. Wider ones are ids, and take any value.
template <class Enum>
concept ChoiceEnum =
    std::is_enum_v<Enum> && std::is_same_v<std::underlying_type_t<Enum>, std::uint8_t>;

/// g++ and clang print a value that has no name as a cast, such as `(Border)7`.
template <auto kValue>
constexpr bool is_named_value() {
  const std::string_view signature = __PRETTY_FUNCTION__;
  const char after_cast = signature[signature.rfind(')') + 1];
  return after_cast < '0' || after_cast > '9';
}

template <class Enum, std::size_t... kValues>
constexpr std::size_t last_named_value(std::index_sequence<kValues...> /*values*/) {
  return std::max({(is_named_value<static_cast<Enum>(kValues)>() ? kValues : 0)...});
}

template <ChoiceEnum Choice>
inline constexpr std::size_t kLastChoice =
    last_named_value<Choice>(std::make_index_sequence<256>());

}  // namespace fedsim
