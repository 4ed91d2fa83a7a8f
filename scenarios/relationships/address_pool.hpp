#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/net/ipv4.hpp"

namespace fedsim {

[[nodiscard]] constexpr Address address_after(Address address, std::uint32_t steps) {
  return Address{static_cast<std::uint32_t>(address) + steps};
}

/// Hands out subnets of some ranges in order, and keeps clear of prefixes that are taken.
class AddressPool {
 public:
  /// A shorter prefix, such as a default route, is nobody's own.
  static constexpr std::uint8_t kShortestOwnPrefix = 8;

  AddressPool(std::vector<Prefix> ranges, std::vector<Prefix> taken);
  /// For made-up addresses: the ranges that the Internet does not route.
  explicit AddressPool(std::vector<Prefix> taken);

  [[nodiscard]] std::optional<Prefix> try_take(unsigned length);
  /// Throws InputError, without a place, if there is no room.
  [[nodiscard]] Prefix take(unsigned length);

 private:
  std::vector<Prefix> ranges_;
  std::vector<Prefix> taken_;  // In order; none lies within another.
  std::size_t range_ = 0;
  std::uint64_t offset_ = 0;  // In that range.
};

}  // namespace fedsim
