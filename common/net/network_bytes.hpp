#pragma once

#include <concepts>
#include <cstdint>
#include <string>

#include "common/ids.hpp"
#include "common/net/ipv4.hpp"

namespace fedsim {

/// Lays out fields in network byte order. A number takes as many bytes as its type has.
class NetworkBytes {
 public:
  template <class... Fields>
  NetworkBytes& add(const Fields&... fields) {
    (put(fields), ...);
    return *this;
  }

  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  void put(std::unsigned_integral auto number) {
    for (std::size_t byte = sizeof number; byte-- > 0;) {
      bytes_ += static_cast<char>(number >> (8 * byte));
    }
  }
  void put(Address address) { put(index(address)); }
  /// As in RFC 4271, 4.3: the length, and the bytes that it covers.
  void put(Prefix prefix) {
    put(prefix.length);
    put(prefix.network);
    bytes_.resize(bytes_.size() - (Prefix::kHostLength - prefix.length) / 8);
  }
  void put(const NetworkBytes& more) { bytes_ += more.bytes_; }

  std::string bytes_;
};

}  // namespace fedsim
