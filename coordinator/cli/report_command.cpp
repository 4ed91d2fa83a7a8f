#include <iostream>

#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/report/read_report.hpp"
#include "coordinator/report/report_file.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

void report_folder_operand(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.operands()[0];
  const std::filesystem::path index_file = find_reportable_index(folder);
  ReportFile file(folder);
  const Json report = read_report(index_file);
  file.publish(report);

  const Messages messages(arguments.has("quiet"));
  const Json& verdict = report.at("verdict");
  messages.say(verdict.at("headline").get<std::string>());
  for (const Json& finding : verdict.at("findings")) {
    messages.say("  " + finding.at("text").get<std::string>());
  }
  std::cout << file.path().string() << '\n';
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "Show a run, comparison, tuning or sweep as one web page",
          .usages = {"DIR [options]"},
          .description =
              "Writes DIR/report.html, which needs no network, and prints its path. The page opens "
              "with a verdict in words, and its plots save as SVG. Plots over time need a run with "
              "--series.",
          .min_operands = 1,
          .max_operands = 1,
          .groups = {{"Options", {{"quiet", "", "do not print the verdict"}}}},
          .refused_options = {{"out", "the page is always DIR/report.html, and can be moved"}},
          .examples = {"fedsim report results", "fedsim report comparison/trial"},
          .action = report_folder_operand};
}

}  // namespace fedsim
