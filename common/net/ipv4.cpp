#include "common/net/ipv4.hpp"

#include <arpa/inet.h>
#include <fmt/compile.h>

#include <array>
#include <charconv>

namespace fedsim {

std::optional<Address> parse_address(std::string_view text) {
  in_addr address{};
  if (text.find('\0') != std::string_view::npos ||
      inet_pton(AF_INET, std::string(text).c_str(), &address) != 1) {
    return std::nullopt;
  }
  return Address{ntohl(address.s_addr)};
}

std::optional<Prefix> parse_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    return std::nullopt;
  }
  const std::optional<Address> address = parse_address(text.substr(0, slash));
  unsigned length = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + slash + 1, end, length);
  if (!address || error != std::errc{} || stop != end || length > Prefix::kHostLength) {
    return std::nullopt;
  }
  return Prefix::around(*address, length);
}

std::string format_address(Address address) {
  const auto bits = static_cast<std::uint32_t>(address);
  std::array<char, INET_ADDRSTRLEN> text{};
  char* const end = fmt::format_to(text.data(), FMT_COMPILE("{}.{}.{}.{}"), bits >> 24,
                                   (bits >> 16) & 0xff, (bits >> 8) & 0xff, bits & 0xff);
  return {text.data(), end};
}

std::string format_prefix(Prefix prefix) {
  return format_address(prefix.network) + '/' + std::to_string(prefix.length);
}

}  // namespace fedsim
