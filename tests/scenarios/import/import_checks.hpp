#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "common/errors/errors.hpp"
#include "scenarios/import/import_topology.hpp"

namespace fedsim::testing {

/// Imports text as the file `net`.
inline Topology imported(std::string_view text, const LinkSpec& defaults = {}) {
  REQUIRE(is_topology(text));
  return import_topology(text, "net", defaults);
}

/// Checks that the import fails, with a message that holds `expected`.
inline void check_import_refused(std::string_view text, const char* expected,
                                 const std::filesystem::path& file = "net") {
  CHECK_THROWS_WITH_AS(static_cast<void>(import_topology(text, file, {})),
                       doctest::Contains(expected), InputError);
}

inline bool assumes(const Topology& topology, std::string_view words) {
  return std::ranges::any_of(topology.assumptions, [words](const std::string& sentence) {
    return sentence.find(words) != std::string::npos;
  });
}

/// The names of the nodes, apart by bars.
inline std::string joined_names(const Topology& topology) {
  std::string names;
  for (const NodeSpec& node : topology.nodes) {
    names += (names.empty() ? "" : "|") + node.name;
  }
  return names;
}

inline double megabits_of(const LinkSpec& link) {
  return link.properties.rate.bits_per_second() / 1e6;
}

}  // namespace fedsim::testing
