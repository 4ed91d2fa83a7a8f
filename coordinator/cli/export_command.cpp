#include <fmt/core.h>

#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "scenarios/load/export_configs.hpp"

namespace fedsim {
namespace {

void export_scenario_operand(const Arguments& arguments) {
  const Messages messages(arguments.has("quiet"));
  const std::string folder = arguments.required("out");
  const ExportedConfigs counts =
      export_configs(read_scenario_operand(arguments, messages).scenario, folder);
  if (counts.renamed > 0) {
    messages.note(fmt::format(
        "{} of the names are changed, to serve as those of folders and hosts.", counts.renamed));
  }
  messages.say(fmt::format("The configurations of {} nodes are in {}", counts.routers, folder));
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "Write a scenario's routers as FRR configurations",
      .usages = {"SCENARIO --out DIR [options]"},
      .description = "Writes DIR/NAME/frr.conf for each node, as it is at the start of the run.",
      .min_operands = 1,
      .max_operands = 1,
      .groups = {{"Options", {{"out", "DIR", "a new or empty folder"}, quiet_option()}},
                 scenario_options()},
      .examples = {"fedsim export internet.yaml --out configs"},
      .action = export_scenario_operand};
}

}  // namespace fedsim
