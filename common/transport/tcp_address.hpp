#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fedsim {

struct TcpAddress {
  std::string host;        // A name, a numeric address, or * for all of this machine's.
  std::uint16_t port = 0;  // 0 lets the system choose.

  /// As in tcp://10.0.0.1:5555 or tcp://[::1]:*.
  [[nodiscard]] std::string endpoint() const;
  [[nodiscard]] bool is_ipv6() const { return host.find(':') != std::string::npos; }

  friend bool operator==(const TcpAddress&, const TcpAddress&) = default;
  void serialize(auto& archive) { archive(host, port); }
};

/// Reads [tcp://]HOST[:PORT]. Throws InputError.
[[nodiscard]] TcpAddress parse_tcp_address(std::string_view text);

/// The numeric address of a host, IPv4 if it has one.
[[nodiscard]] std::optional<std::string> resolve_host(const std::string& host);
/// This machine's address on the route to a numeric one. It sends nothing.
[[nodiscard]] std::optional<std::string> own_address_towards(const std::string& address);
/// The address of this machine's name; if that is none of its network cards', then of the first
/// card; and loopback if it has none.
[[nodiscard]] std::string own_address();

[[nodiscard]] bool is_loopback(const std::string& address);
[[nodiscard]] bool is_wildcard(const std::string& address);

}  // namespace fedsim
