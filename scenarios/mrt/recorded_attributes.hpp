#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "scenarios/model/routing/path_attributes.hpp"
#include "scenarios/mrt/field_reader.hpp"

namespace fedsim {

/// The path attributes of a recorded UPDATE or table entry.
struct RecordedAttributes {
  PathAttributes path;
  /// Equal only where `path` is, but for the next hop.
  std::string fingerprint;
  // The lists of IPv4 unicast prefixes in MP_REACH_NLRI and MP_UNREACH_NLRI.
  std::string_view reached;
  std::string_view unreached;
  Address reached_by{};  // None if the next hop is an IPv6 address.
  bool has_other_family = false;
};

/// Reads an address family and a subsequent one.
[[nodiscard]] bool read_is_ipv4_unicast(FieldReader& fields);

/// AS numbers have `as_size` bytes; with 2, the long ones are put back as RFC 6793 says. Unknown
/// attributes are left out. Throws InputError, without a place.
[[nodiscard]] RecordedAttributes read_recorded_attributes(FieldReader fields, std::size_t as_size);

}  // namespace fedsim
