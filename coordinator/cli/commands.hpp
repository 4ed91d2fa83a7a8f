#pragma once

#include <vector>

#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

/// The table from which the help, the manual page and the shells' completion are made.
[[nodiscard]] std::vector<Command> all_commands();

[[nodiscard]] Command init_command();
[[nodiscard]] Command run_command();
[[nodiscard]] Command compare_command();
[[nodiscard]] Command tune_command();
[[nodiscard]] Command sweep_command();
[[nodiscard]] Command report_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command generate_command();
[[nodiscard]] Command export_command();
[[nodiscard]] Command partition_command();
[[nodiscard]] Command sync_cost_command();
[[nodiscard]] Command conform_command();
[[nodiscard]] Command worker_command();
[[nodiscard]] Command completion_command();
[[nodiscard]] Command man_page_command();

}  // namespace fedsim
