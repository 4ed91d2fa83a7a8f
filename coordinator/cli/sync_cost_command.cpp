#include <fmt/core.h>

#include "common/errors/interrupt.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/cli/command.hpp"
#include "coordinator/cli/shared_options.hpp"
#include "coordinator/modes/sync_cost.hpp"

namespace fedsim {

Command sync_cost_command() {
  return {.name = "sync-cost",
          .summary = "Measure the cost of one synchronisation on this machine",
          .usages = {"[--workers N]"},
          .description =
              "Times conservative windows that have next to no work, in a ring of two domains,\n"
              "or of as many as --workers says. The result is a value for --sync-cost.",
          .groups = {worker_options()},
          .examples = {"fedsim sync-cost --workers 8"},
          .action = [](const Arguments& arguments) {
            RunOptions options;
            read_worker_options(arguments, options);
            const InterruptScope interrupts;
            const Time cost =
                std::chrono::ceil<std::chrono::microseconds>(measure_sync_cost(options));
            fmt::print("{}\n", format_time(cost));
          }};
}

}  // namespace fedsim
