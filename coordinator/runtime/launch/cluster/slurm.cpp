#include "coordinator/runtime/launch/cluster/slurm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <sstream>

#include "common/errors/interrupt.hpp"
#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/runtime/launch/cluster/remote_command.hpp"

namespace fedsim {
namespace {

/// A scenario may have far more domains than anyone would want tasks.
constexpr std::size_t kMostUnaskedTasks = 256;
constexpr std::uint64_t kMostSlurmCount = 1'000'000;

std::string slurm_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// 0 if the variable is not set.
std::size_t sum_in_slurm_variable(const char* name) {
  try {
    const std::vector<unsigned> counts = parse_slurm_counts(slurm_variable(name));
    return std::accumulate(counts.begin(), counts.end(), std::size_t{0});
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

/// 0 if that is not known.
std::size_t cpus_of_default_partition() {
  try {
    // A line such as "batch* 0/8/0/8" ends with the total.
    const auto answers = ask_programs({{"sinfo", "--noheader", "--format=%P %C"}});
    for (const std::string& line : answers.front()) {
      if (line.find("* ") != std::string::npos) {
        return parse_count(line.substr(line.rfind('/') + 1));
      }
    }
  } catch (const Interrupted&) {
    throw;
  } catch (const std::runtime_error&) {
    // srun will say what is wrong with Slurm.
  }
  return 0;
}

}  // namespace

std::vector<unsigned> parse_slurm_counts(std::string_view text) {
  std::vector<unsigned> counts;
  std::istringstream list{std::string(text)};
  for (std::string item; std::getline(list, item, ',');) {
    const std::size_t mark = item.ends_with(')') ? item.find("(x") : std::string::npos;
    const std::uint64_t count = parse_count(item.substr(0, mark));
    const std::uint64_t repeats =
        mark == std::string::npos ? 1 : parse_count(item.substr(mark + 2, item.size() - mark - 3));
    if (count > kMostSlurmCount || repeats > kMostSlurmCount - counts.size()) {
      throw InputError(fmt::format("'{}' is too large", printable(item)));
    }
    counts.insert(counts.end(), repeats, static_cast<unsigned>(count));
  }
  return counts;
}

std::size_t slurm_task_count(const ClusterSettings& settings, std::size_t wanted) {
  std::size_t room = 0;
  if (!slurm_variable("SLURM_JOB_ID").empty()) {
    room = sum_in_slurm_variable("SLURM_NTASKS");
    if (room == 0) {
      room = sum_in_slurm_variable("SLURM_JOB_CPUS_PER_NODE") /
             std::max<std::size_t>(1, sum_in_slurm_variable("SLURM_CPUS_PER_TASK"));
    }
  } else if (!settings.has_worker_count) {
    wanted = std::min(wanted, kMostUnaskedTasks);
    room = cpus_of_default_partition();
  }
  return room > 0 ? std::min(room, wanted) : wanted;
}

std::vector<std::string> srun_words(const ClusterSettings& settings, std::size_t tasks,
                                    const TcpAddress& coordinator) {
  // The end of one task or node must not end the others. A node's first task uses the cores of all.
  std::vector<std::string> words = settings.command;
  words.insert(words.end(), {fmt::format("--ntasks={}", tasks), "--input=all", "--cpu-bind=none",
                             "--mpi=none", "--kill-on-bad-exit=0", "--no-kill", "--wait=0"});
  const std::vector<std::string> relay = relay_words(settings, "", coordinator, "slurm");
  words.insert(words.end(), relay.begin(), relay.end());
  return words;
}

std::optional<SlurmNode> slurm_node_to_serve() {
  const std::vector<unsigned> tasks =
      parse_slurm_counts(slurm_variable("SLURM_STEP_TASKS_PER_NODE"));
  const std::size_t node = sum_in_slurm_variable("SLURM_NODEID");
  if (node >= tasks.size()) {
    throw InputError("--slots: 'slurm' works only in a task of srun");
  }
  if (sum_in_slurm_variable("SLURM_LOCALID") > 0) {
    return std::nullopt;
  }
  return SlurmNode{slurm_variable("SLURMD_NODENAME"), tasks[node]};
}

}  // namespace fedsim
