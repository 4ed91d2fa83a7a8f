#include "coordinator/runtime/checkpoint/run_identity.hpp"

#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/wire/codec.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/runtime/plan/stored_options.hpp"
#include "coordinator/store/record_file.hpp"
#include "coordinator/store/result_format.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

using OptionValues = std::map<std::string, std::string>;

std::string contrast_runs(const std::string& earlier, const std::string& present) {
  return fmt::format("it has {} where this run has {}", earlier, present);
}

/// Shows a line from a little before the place that matters, as a long one gets cut.
std::string quote_line_at(std::string_view text, std::size_t place) {
  constexpr std::size_t kLeadBytes = 30;
  if (place >= text.size()) {
    return "nothing";
  }
  const std::size_t line_start = text.substr(0, place).rfind('\n') + 1;
  const std::size_t start = place - line_start > kLeadBytes
                                ? std::max(line_start, text.rfind(' ', place - kLeadBytes) + 1)
                                : line_start;
  return fmt::format("'{}{}'", start > line_start ? "... " : "",
                     printable(trim_blanks(text.substr(start, text.find('\n', place) - start))));
}

std::optional<std::string> text_difference(std::string_view file, std::string_view earlier,
                                           std::string_view present) {
  if (earlier == present) {
    return std::nullopt;
  }
  const std::size_t place = std::ranges::mismatch(earlier, present).in1 - earlier.begin();
  return fmt::format("in line {} of {}, {}", std::ranges::count(earlier.substr(0, place), '\n') + 1,
                     file,
                     contrast_runs(quote_line_at(earlier, place), quote_line_at(present, place)));
}

std::optional<std::string> option_difference(const OptionValues& earlier,
                                             const OptionValues& present) {
  const auto describe = [](const OptionValues& values, const std::string& name) {
    const auto found = values.find(name);
    return found == values.end() ? "no --" + name : "--" + name + " " + printable(found->second);
  };
  std::vector<std::string> names{"mode"};  // First, as the others follow from it.
  for (const OptionValues* values : {&earlier, &present}) {
    for (const auto& [name, value] : *values) {
      names.push_back(name);
    }
  }
  for (const std::string& name : names) {
    if (describe(earlier, name) != describe(present, name)) {
      return contrast_runs(describe(earlier, name), describe(present, name));
    }
  }
  return std::nullopt;
}

std::string resolved_scenario_text(const Scenario& scenario) {
  std::ostringstream text;
  write_scenario(scenario, text);
  return std::move(text).str();
}

std::optional<std::string> file_difference(const std::filesystem::path& file,
                                           const std::string& present) {
  constexpr std::size_t kRestOfLineBytes = 200;
  std::string earlier(present.size() + kRestOfLineBytes, '\0');
  earlier.resize(
      std::ifstream(file, std::ios::binary).read(earlier.data(), std::ssize(earlier)).gcount());
  return text_difference(file.filename().string(), earlier, present);
}

}  // namespace

RunIdentity::RunIdentity(const Scenario& input) : scenario(resolved_scenario_text(input)) {
  if (input.routing) {
    RecordMark mark;
    mark.add(encode(input.routing->orders));
    orders_checksum = mark.checksum;
  }
}

void RunIdentity::set_plan(const RunPlan& chosen) {
  plan = {{.mode = chosen.options.mode}, chosen.partition, chosen.partition_method, chosen.reason};
  options = decisive_options(chosen);
  if (options.contains("repartition-every")) {
    options["keep-as-whole"] = plan.partition.keeps_as_whole ? "on" : "off";
    for (const double weight : plan.partition.machine_weights) {
      std::string& list = options["machine-weights"];
      list += fmt::format("{}{}", list.empty() ? "" : ",", weight);
    }
  }
}

std::optional<std::string> scenario_difference(const RunIdentity& earlier,
                                               const RunIdentity& present) {
  auto difference = text_difference(kScenarioFile, earlier.scenario, present.scenario);
  if (!difference && earlier.orders_checksum != present.orders_checksum) {
    return "an MRT file that it replays has changed";
  }
  return difference;
}

std::optional<std::string> plan_difference(const RunIdentity& earlier, const RunIdentity& present,
                                           const Scenario& scenario) {
  auto difference = option_difference(earlier.options, present.options);
  if (difference || present.plan.options.mode == Mode::kSequential) {
    return difference;
  }
  return text_difference(kPartitionFile, format_assignment(scenario, earlier.plan.partition),
                         format_assignment(scenario, present.plan.partition));
}

std::optional<std::string> result_difference(const std::filesystem::path& folder,
                                             const Scenario& scenario, const RunPlan* plan) {
  auto difference = file_difference(folder / kScenarioFile, resolved_scenario_text(scenario));
  if (difference || plan == nullptr) {
    return difference;
  }
  difference = option_difference(read_decisive_options(folder / kRunFile), decisive_options(*plan));
  if (difference || plan->partition.domain_of_node.empty()) {
    return difference;
  }
  return file_difference(folder / kPartitionFile, format_assignment(scenario, plan->partition));
}

}  // namespace fedsim
