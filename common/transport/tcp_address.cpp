#include "common/transport/tcp_address.hpp"

#include <fmt/core.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"
#include "common/process/usage.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kTcpScheme = "tcp://";
constexpr std::string_view kTcpHostLetters = "abcdefghijklmnopqrstuvwxyz0123456789.-_:%";

using AddressList = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

AddressList look_up_host(const std::string& host, int flags) {
  addrinfo wanted{};
  wanted.ai_flags = flags | AI_NUMERICSERV;
  wanted.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  // A route needs some port.
  return {getaddrinfo(host.c_str(), "9", &wanted, &found) == 0 ? found : nullptr, freeaddrinfo};
}

std::string numeric_host(const sockaddr* address) {
  std::array<char, NI_MAXHOST> text{};
  getnameinfo(address, address->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6),
              text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

std::vector<std::string> network_card_addresses() {
  std::vector<std::string> addresses;
  ifaddrs* cards = nullptr;
  if (getifaddrs(&cards) == 0) {
    for (const ifaddrs* card = cards; card != nullptr; card = card->ifa_next) {
      if (card->ifa_addr != nullptr && card->ifa_addr->sa_family == AF_INET &&
          (card->ifa_flags & (IFF_UP | IFF_LOOPBACK)) == IFF_UP) {
        addresses.push_back(numeric_host(card->ifa_addr));
      }
    }
    freeifaddrs(cards);
  }
  return addresses;
}

std::uint16_t parse_tcp_port(std::string_view text) {
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), port);
  if (text != "*" && (error != std::errc() || end != text.end())) {
    throw InputError(
        fmt::format("the port must be from 0 to 65535, or *, but is '{}'", printable(text)));
  }
  return port;
}

}  // namespace

std::string TcpAddress::endpoint() const {
  return fmt::format("{}{}:{}", kTcpScheme, is_ipv6() ? "[" + host + "]" : host,
                     port == 0 ? "*" : std::to_string(port));
}

TcpAddress parse_tcp_address(std::string_view text) {
  const std::string lower = lower_case(text);
  std::string_view host = lower;
  host.remove_prefix(host.starts_with(kTcpScheme) ? kTcpScheme.size() : 0);
  std::string_view port = "*";
  const std::size_t colon = host.rfind(':');
  const bool is_bracketed = host.starts_with('[');
  if (colon != std::string_view::npos && host.find('/') == std::string_view::npos &&
      (is_bracketed ? host[colon - 1] == ']' : host.find(':') == colon)) {
    port = host.substr(colon + 1);
    host = host.substr(0, colon);
  }
  if (is_bracketed && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  if (host != "*" && (host.empty() || host.front() == '-' ||
                      host.find_first_not_of(kTcpHostLetters) != std::string_view::npos)) {
    throw InputError(fmt::format("expected tcp://HOST:PORT, but found '{}'", printable(text)));
  }
  return {std::string(host), parse_tcp_port(port)};
}

std::optional<std::string> resolve_host(const std::string& host) {
  const AddressList found = look_up_host(host == "*" ? "0.0.0.0" : host, 0);
  for (const addrinfo* each = found.get(); each != nullptr; each = each->ai_next) {
    if (each->ai_family == AF_INET) {
      return numeric_host(each->ai_addr);
    }
  }
  return found ? std::optional(numeric_host(found->ai_addr)) : std::nullopt;
}

std::optional<std::string> own_address_towards(const std::string& address) {
  const AddressList target = look_up_host(address, AI_NUMERICHOST);
  if (!target) {
    return std::nullopt;
  }
  const Descriptor probe(socket(target->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_storage storage{};
  auto* own = reinterpret_cast<sockaddr*>(&storage);
  socklen_t length = sizeof storage;
  if (connect(probe.number(), target->ai_addr, target->ai_addrlen) != 0 ||
      getsockname(probe.number(), own, &length) != 0) {
    return std::nullopt;
  }
  return numeric_host(own);
}

std::string own_address() {
  const std::vector<std::string> cards = network_card_addresses();
  if (cards.size() > 1) {
    const std::string named = resolve_host(host_name()).value_or("");
    return std::ranges::count(cards, named) > 0 ? named : cards.front();
  }
  return cards.empty() ? "127.0.0.1" : cards.front();
}

bool is_loopback(const std::string& address) {
  return address.starts_with("127.") || address == "::1";
}

bool is_wildcard(const std::string& address) {
  return address == "0.0.0.0" || address == "::";
}

}  // namespace fedsim
