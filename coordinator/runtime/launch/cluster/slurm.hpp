#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/runtime/launch/cluster/cluster_settings.hpp"

namespace fedsim {

/// How many of the wanted workers to ask for. An allocation caps them. Without one, and without
/// --workers, the CPUs of the default partition do.
[[nodiscard]] std::size_t slurm_task_count(const ClusterSettings& settings, std::size_t wanted);

/// The command that starts a task for each worker.
[[nodiscard]] std::vector<std::string> srun_words(const ClusterSettings& settings,
                                                  std::size_t tasks, const TcpAddress& coordinator);

struct SlurmNode {
  std::string name;
  unsigned tasks = 0;
};

/// In a task of srun: its node, if it is the first task there. That one is the relay for them all.
/// Throws InputError elsewhere.
[[nodiscard]] std::optional<SlurmNode> slurm_node_to_serve();

/// Spells out a list such as "4(x2),1". Throws InputError.
[[nodiscard]] std::vector<unsigned> parse_slurm_counts(std::string_view text);

}  // namespace fedsim
