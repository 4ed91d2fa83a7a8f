#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "coordinator/runtime/plan/run_options.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// All that a run's results depend on. It holds nothing of hosts, workers or keys.
struct RunIdentity {
  RunIdentity() = default;
  explicit RunIdentity(const Scenario& input);
  void set_plan(const RunPlan& chosen);

  std::string scenario;  // As in scenario.yaml.
  /// Of the orders to routers, since that text only names the MRT files that they come from.
  std::uint64_t orders_checksum = 0;
  std::map<std::string, std::string> options;
  /// Of its options, only the mode. `--mode auto` goes by timings, and might not choose it again.
  RunPlan plan;

  void serialize(auto& archive) {
    Partition& partition = plan.partition;
    archive(scenario, orders_checksum, options, plan.options.mode, plan.partition_method,
            plan.reason, partition.domain_of_node, partition.names, partition.machine_weights,
            partition.keeps_as_whole);
  }
};

// These say how an earlier run differs from the present one, such as "it has 'seed: 1' where this
// run has 'seed: 2'". Plans can be compared only for one scenario.

[[nodiscard]] std::optional<std::string> scenario_difference(const RunIdentity& earlier,
                                                             const RunIdentity& present);
[[nodiscard]] std::optional<std::string> plan_difference(const RunIdentity& earlier,
                                                         const RunIdentity& present,
                                                         const Scenario& scenario);

/// The same for a finished result. Without a plan, only the scenario counts.
[[nodiscard]] std::optional<std::string> result_difference(const std::filesystem::path& folder,
                                                           const Scenario& scenario,
                                                           const RunPlan* plan);

}  // namespace fedsim
