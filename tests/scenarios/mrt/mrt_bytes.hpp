#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

#include "common/ids.hpp"
#include "common/net/ipv4.hpp"

/// The pieces of MRT files, as RFC 6396, RFC 8050 and RFC 4271 lay them out.
namespace fedsim::testing::mrt_bytes {

inline std::string number(std::size_t size, std::uint64_t value) {
  std::string bytes;
  while (size-- > 0) {
    bytes += static_cast<char>(value >> (8 * size));
  }
  return bytes;
}

inline std::string counted(std::size_t size, const std::string& bytes) {
  return number(size, bytes.size()) + bytes;
}

inline std::string address(const char* text) {
  return number(4, index(*parse_address(text)));
}

/// 2001:db8::1
inline std::string ipv6_address() {
  return number(4, 0x20010db8) + number(8, 0) + number(4, 1);
}

inline std::string prefix(const char* text) {
  const Prefix parsed = *parse_prefix(text);
  return number(1, parsed.length) +
         number(4, index(parsed.network)).substr(0, (parsed.length + 7) / 8);
}

inline std::string attribute(int type, const std::string& value) {
  const bool is_long = value.size() > 255;
  return number(1, is_long ? 0x50 : 0x40) + number(1, type) + counted(is_long ? 2 : 1, value);
}

inline std::string segment(int kind, std::size_t as_size,
                           std::initializer_list<std::uint32_t> numbers) {
  std::string bytes = number(1, kind) + number(1, numbers.size());
  for (const std::uint32_t as_number : numbers) {
    bytes += number(as_size, as_number);
  }
  return bytes;
}

/// An origin, a path, and the next hop 9.9.9.9.
inline std::string path(std::size_t as_size, std::initializer_list<std::uint32_t> numbers) {
  return attribute(1, number(1, 0)) + attribute(2, segment(2, as_size, numbers)) +
         attribute(3, address("9.9.9.9"));
}

inline std::string message(int type, const std::string& body) {
  return std::string(16, '\xff') + number(2, 19 + body.size()) + number(1, type) + body;
}

inline std::string update(const std::string& withdrawn, const std::string& attributes = "",
                          const std::string& announced = "") {
  return message(2, counted(2, withdrawn) + counted(2, attributes) + announced);
}

inline std::string record(std::uint32_t second, int type, int subtype, const std::string& body) {
  return number(4, 1'400'000'000 + second) + number(2, type) + number(2, subtype) +
         counted(4, body);
}

/// What a BGP4MP record says of its session.
inline std::string session(std::size_t as_size, std::uint32_t as_number = 7,
                           const std::string& peer = address("7.0.0.1")) {
  return number(as_size, as_number) + number(as_size, 1) + number(2, 0) +
         number(2, peer.size() == 4 ? 1 : 2) + peer + std::string(peer.size(), '\1');
}

/// Peer 0 is 7.0.0.1 in AS 7, peer 1 is 2001:db8::1 in AS 70000, and peer 2 is the writer itself.
inline std::string peer_index(std::uint32_t second) {
  return record(second, 13, 1,
                number(4, 1) + counted(2, "view") + number(2, 3) + number(5, 1) +
                    address("7.0.0.1") + number(2, 7) + number(1, 3) + number(4, 2) +
                    ipv6_address() + number(4, 70000) + number(5, 0) + number(6, 0));
}

inline std::string table_entry(int peer, const std::string& attributes,
                               const std::string& path_id = "") {
  return number(2, peer) + number(4, 0) + path_id + counted(2, attributes);
}

}  // namespace fedsim::testing::mrt_bytes
