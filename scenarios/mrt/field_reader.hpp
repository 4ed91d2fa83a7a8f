#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/net/ipv4.hpp"

namespace fedsim {

/// Takes big-endian fields off some bytes. Its InputErrors have no place.
class FieldReader {
 public:
  /// `name` says what the bytes are, such as "the AS path".
  FieldReader(std::string_view bytes, const char* name) : rest_(bytes), name_(name) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  std::string_view bytes(std::size_t count) {
    if (count > rest_.size()) {
      throw InputError(std::string(name_) + " ends in the middle of a field");
    }
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }
  /// Of up to four bytes.
  std::uint32_t number(std::size_t size) {
    std::uint32_t value = 0;
    for (const char byte : bytes(size)) {
      value = value << 8 | static_cast<std::uint8_t>(byte);
    }
    return value;
  }
  Address address() { return Address{number(4)}; }
  /// The bytes that follow a length of that size.
  FieldReader counted(std::size_t length_size, const char* name) {
    return {bytes(number(length_size)), name};
  }
  std::uint32_t prefix_length() {
    const std::uint32_t length = number(1);
    if (length > Prefix::kHostLength) {
      throw InputError("an IPv4 prefix has the length " + std::to_string(length));
    }
    return length;
  }
  /// A length, and as many bytes as it needs.
  Prefix prefix() {
    const std::uint32_t length = prefix_length();
    const std::uint32_t size = (length + 7) / 8;
    return Prefix::around(id_at<Address>(std::uint64_t{number(size)} << (32 - 8 * size)), length);
  }
  void expect_end() const {
    if (!empty()) {
      throw InputError(std::string(name_) + " is longer than its fields");
    }
  }

 private:
  std::string_view rest_;
  const char* name_;
};

}  // namespace fedsim
