#include "coordinator/cli/arguments.hpp"
#include "coordinator/cli/command.hpp"
#include "domain_sim/worker/worker_main.hpp"

namespace fedsim {

Command worker_command() {
  return {.name = "worker",
          .summary = "Serve a coordinator as one of its processes",
          .usages = {"--connect ENDPOINT --number N"},
          .description = "The commands that simulate start their workers themselves.",
          .groups = {{"Options",
                      {{"connect", "ENDPOINT", "the coordinator's ZeroMQ endpoint"},
                       {"number", "N", "which of its workers this is (default 0)"}}}},
          .reserved_options = {"key-file"},
          .examples = {"fedsim worker --connect ipc://coordinator.socket --number 1"},
          .action = [](const Arguments& arguments) {
            serve_as_worker(arguments.required("connect"),
                            arguments.count("number", 0).value_or(0));
          }};
}

}  // namespace fedsim
