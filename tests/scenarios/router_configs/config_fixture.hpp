#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/router_configs/router_configs.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {

inline Address config_address(std::string_view text) {
  return parse_address(text).value();
}

inline Prefix config_prefix(std::string_view text) {
  return parse_prefix(text).value();
}

inline ConfiguredNetwork load_texts(const std::vector<ConfigText>& texts,
                                    bool skips_unsupported = false) {
  return build_configured_network(texts, {.skips_unsupported = skips_unsupported});
}

/// One FRR router at 10.0.0.1/24. The given lines start at line 4 of a.conf.
inline ConfiguredNetwork load_frr_lines(const std::string& lines, bool skips_unsupported = false) {
  return load_texts({{"a.conf", "interface eth0\n ip address 10.0.0.1/24\nexit\n" + lines}},
                    skips_unsupported);
}

/// The same for IOS, in a.cfg.
inline ConfiguredNetwork load_ios_lines(const std::string& lines) {
  return load_texts(
      {{"a.cfg", "interface Ethernet0/0\n ip address 10.0.0.1 255.255.255.0\n!\n" + lines}});
}

/// Routers a and b at 10.0.0.1 and 10.0.0.2, with the loopbacks 1.1.1.1 and 2.2.2.2. The given
/// lines start at line 5.
inline ConfiguredNetwork load_frr_pair(const std::string& a, const std::string& b) {
  return load_texts(
      {{"a.conf", "int eth0\n ip addr 10.0.0.1/24\nint lo\n ip addr 1.1.1.1/32\n" + a},
       {"b.conf", "int eth0\n ip addr 10.0.0.2/24\nint lo\n ip addr 2.2.2.2/32\n" + b}});
}

inline void check_warning(const std::vector<std::string>& warnings, const std::string& expected) {
  std::string all;
  for (const std::string& warning : warnings) {
    all += warning + "\n";
  }
  CHECK_MESSAGE(all.find(expected) != std::string::npos, all, " lacks ", expected);
}

}  // namespace fedsim::testing
