#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "common/units/time.hpp"
#include "scenarios/router_configs/parse/config_text.hpp"

namespace fedsim {

/// A kind of router, and what it does unless told otherwise. The values here are those of FRR.
struct Dialect {
  enum class Family : std::uint8_t { kFrr, kQuagga, kCisco };

  Family family = Family::kFrr;
  Time keepalive = 60s;
  Time hold = 180s;
  Time connect_retry = 120s;
  Time external_mrai{};
  Time internal_mrai{};
  double bandwidth_unit = 1e6;        // Of an interface's `bandwidth`, in bit/s.
  double reference_bandwidth = 1e11;  // What an OSPF cost of 1 stands for.
  bool requires_ebgp_policy = true;
  bool checks_networks = true;
  bool has_deterministic_med = false;
  bool sends_communities = true;

  [[nodiscard]] bool is_cisco() const { return family == Family::kCisco; }
  /// One spelling for each interface: to IOS, `Gi0/1` is `GigabitEthernet0/1`.
  [[nodiscard]] std::string interface_name(std::string_view written) const;
  [[nodiscard]] bool is_loopback(std::string_view interface) const;
  /// In bit/s: what OSPF assumes of an interface without `bandwidth`.
  [[nodiscard]] double usual_bandwidth(std::string_view interface) const;
};

/// Judges by the names and the lines of one router's files.
[[nodiscard]] Dialect detect_dialect(std::span<const ConfigText* const> files);

}  // namespace fedsim
