#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fedsim {

/// An IPv4 address, with its first byte on top. Zero stands for none.
enum class Address : std::uint32_t {};

/// An IPv4 network. The bits of `network` past `length` are zero.
struct Prefix {
  static constexpr std::uint8_t kHostLength = 32;

  Address network{};
  std::uint8_t length = 0;

  /// The network of that length around an address.
  [[nodiscard]] static constexpr Prefix around(Address address, unsigned length) {
    const auto mask = static_cast<std::uint32_t>(~std::uint64_t{0} << (kHostLength - length));
    return {Address{static_cast<std::uint32_t>(address) & mask}, static_cast<std::uint8_t>(length)};
  }
  [[nodiscard]] constexpr bool contains(Address address) const {
    return around(address, length).network == network;
  }
  [[nodiscard]] constexpr bool contains(Prefix other) const {
    return other.length >= length && contains(other.network);
  }

  friend constexpr auto operator<=>(const Prefix&, const Prefix&) = default;
  void serialize(auto& archive) { archive(network, length); }
};

/// Reads `10.0.0.1`.
[[nodiscard]] std::optional<Address> parse_address(std::string_view text);
/// Reads `10.0.0.0/24`. Bits past the length are cleared.
[[nodiscard]] std::optional<Prefix> parse_prefix(std::string_view text);

[[nodiscard]] std::string format_address(Address address);
[[nodiscard]] std::string format_prefix(Prefix prefix);

}  // namespace fedsim
