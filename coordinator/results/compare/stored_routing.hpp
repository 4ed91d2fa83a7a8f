#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/net/ipv4.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

struct StoredRoute {
  NodeId router{};
  Prefix prefix;
  std::size_t digest = 0;  // Of the rest of its row.

  [[nodiscard]] std::pair<NodeId, Prefix> key() const { return {router, prefix}; }
};

/// A row of convergence.csv.
struct StoredPhase {
  double time_s = 0;
  std::string event;
  std::string verdict;
  std::optional<double> convergence_s;
  std::uint64_t updates = 0;
  std::uint64_t session_resets = 0;
};

/// In order of router, and then of prefix.
[[nodiscard]] std::vector<StoredRoute> read_stored_routes(const std::filesystem::path& file,
                                                          const Scenario& scenario);
[[nodiscard]] std::vector<StoredPhase> read_stored_phases(const std::filesystem::path& file,
                                                          const Scenario& scenario);

}  // namespace fedsim
