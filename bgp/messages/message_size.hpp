#pragma once

#include <cstddef>

#include "bgp/messages/bgp_message.hpp"

namespace fedsim {

// Sizes on the wire, by RFC 4271 and RFC 6793.

inline constexpr std::size_t kLargestBgpMessage = 4096;
inline constexpr std::size_t kEmptyUpdateBytes = 23;
inline constexpr AsNumber kLargestShortAs = 0xffff;
/// Stands for a long AS number where only two bytes fit.
inline constexpr AsNumber kAsTrans = 23456;

[[nodiscard]] constexpr std::size_t size_in_update(Prefix prefix) {
  return 1 + (prefix.length + 7U) / 8;
}

/// Without long AS numbers, those that do not fit travel again in AS4_PATH and AS4_AGGREGATOR.
[[nodiscard]] std::size_t size_in_update(const PathAttributes& attributes, bool has_long_as);
[[nodiscard]] std::size_t message_size(const BgpMessage& message, bool has_long_as);

}  // namespace fedsim
