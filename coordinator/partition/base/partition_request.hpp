#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/units/time.hpp"

namespace fedsim {

inline constexpr std::array<std::string_view, 8> kPartitionMethods{
    "random", "k-cluster", "top", "place", "flow-graph", "prof", "htop", "hprof"};
inline constexpr std::string_view kDefaultPartitionMethod = "hprof";
/// Fixed rather than measured, so that the same input always gives the same cut.
inline constexpr Time kDefaultSyncCost = 100us;

struct PartitionRequest {
  /// If empty: as many as there are machine weights, or else labelled domains.
  std::optional<std::size_t> domains;
  /// One of kPartitionMethods, or the path of an assignment file. If empty: the default method
  /// when `domains` or machine weights are given, and otherwise the scenario's labels.
  std::string method;
  /// What one synchronisation of all domains costs.
  Time sync_cost = kDefaultSyncCost;
  bool keep_as_whole = false;
  /// The relative speed of each domain's machine. Empty if all are alike.
  std::vector<double> machine_weights;
  /// An earlier result folder, to take the place of the profiling run.
  std::filesystem::path profile;
  /// In the federated mode short links do no harm in a cut, but congested flows do.
  bool federated = false;
};

/// Whether it leaves the domains to the scenario, or to fedsim.
[[nodiscard]] inline bool is_open(const PartitionRequest& request) {
  return !request.domains && request.method.empty() && request.machine_weights.empty();
}

}  // namespace fedsim
