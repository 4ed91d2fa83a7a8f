#include <fmt/core.h>

#include <iostream>

#include "common/errors/interrupt.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/runtime/addons/conformance.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

protocol::ProgramSettings read_program_settings(const Arguments& arguments) {
  const std::vector<std::string>& words = arguments.operands();
  const Time timeout = arguments.positive_time("worker-timeout")
                           .value_or(std::chrono::milliseconds(RunOptions{}.worker_timeout));
  return {.path = find_program(words.front() == kNs3Simulator ? "" : words.front()).string(),
          .arguments = {words.begin() + 1, words.end()},
          .timeout = std::chrono::ceil<std::chrono::milliseconds>(timeout),
          .on_wait = check_interrupt};
}

/// Returns whether it passed, or does not apply.
bool perform_check(const ConformanceCheck& check, protocol::ProgramSettings settings) {
  if (check.offers_only_json) {
    settings.encodings = {"json"};
  }
  protocol::Program program(std::move(settings));
  const auto show = [&](std::string_view verdict) {
    std::cout << fmt::format("{:<8} {}", verdict, check.name) << std::endl;
  };
  if (check.needs_tcp && !program.hello().has_tcp) {
    show("skipped");
    return true;
  }
  try {
    check.converse(program);
    program.finish();
  } catch (const RunError& error) {
    check_interrupt();
    show("FAILED");
    Messages::error(error.what());
    return false;
  }
  show("ok");
  return true;
}

void check_conformance(const Arguments& arguments) {
  const protocol::ProgramSettings settings = read_program_settings(arguments);
  const InterruptScope interrupts;
  std::size_t failures = 0;
  for (const ConformanceCheck& check : conformance_checks()) {
    failures += perform_check(check, settings) ? 0 : 1;
  }
  if (failures > 0) {
    throw RunError(fmt::format("{} of {} checks failed", failures, conformance_checks().size()));
  }
}

}  // namespace

Command conform_command() {
  return {.name = "conform",
          .summary = "Check that a program keeps to the open domain protocol",
          .usages = {"PROGRAM [options] [-- ARGUMENT...]"},
          .description =
              "Starts the program once for each check, and compares its summaries with known "
              "answers. The name ns3 stands for fedsim's own ns-3 program.",
          .min_operands = 1,
          .max_operands = Command::kAnyNumber,
          .groups = {{"Options",
                      {{"worker-timeout", "T",
                        "the time without progress after which it counts as hung (default 5s)"}}}},
          .examples = {"fedsim conform ns3", "fedsim conform python3 -- my_simulator.py"},
          .action = check_conformance};
}

}  // namespace fedsim
