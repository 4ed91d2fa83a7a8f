#include <fmt/core.h>

#include "common/errors/interrupt.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/cluster_options.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/runtime/modes/sync_cost.hpp"

namespace fedsim {

Command sync_cost_command() {
  return {.name = "sync-cost",
          .summary = "Measure the cost of one synchronisation",
          .usages = {"[--workers N]"},
          .description =
              "Times conservative windows that have next to no work, in a ring of two domains, "
              "or of as many as --workers or the hosts' slots say. The result is a value for "
              "--sync-cost.",
          .groups = {worker_options(), cluster_options()},
          .examples = {"fedsim sync-cost --workers 8", "fedsim sync-cost --hosts hosts.txt"},
          .action = [](const Arguments& arguments) {
            RunOptions options;
            read_worker_options(arguments, options);
            read_cluster_options(arguments, options);
            const InterruptScope interrupts;
            const Time cost =
                std::chrono::ceil<std::chrono::microseconds>(measure_sync_cost(options));
            fmt::print("{}\n", format_time(cost));
          }};
}

}  // namespace fedsim
