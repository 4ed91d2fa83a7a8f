#include <iostream>

#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "scenarios/generate/generate.hpp"
#include "scenarios/load/load_scenario.hpp"

namespace fedsim {
namespace {

void print_generated_scenario(const Generator& generator, const Arguments& arguments) {
  std::map<std::string, std::string> given;
  for (const GeneratorOption& option : generator.options) {
    if (const auto value = arguments.text(option.name)) {
      given[option.name] = option.is_switch ? "on" : *value;
    }
  }
  write_scenario(generate(generator, given), std::cout);
}

Command generator_command(const Generator& generator) {
  OptionGroup group{"Options"};
  for (const GeneratorOption& option : generator.options) {
    const std::string usual =
        option.default_value.empty() ? "" : " (default " + option.default_value + ")";
    group.options.push_back({option.name, option.is_switch ? "" : "VALUE", option.help + usual});
  }
  const std::string name = "generate " + generator.kind;
  return {.name = name,
          .summary = "Print " + generator.summary,
          .usages = {"[options]"},
          .description = "The scenario goes to standard output.",
          .groups = {group},
          .refused_options = {{"out", "it prints the scenario; save that with > FILE"}},
          .examples = {"fedsim " + name + " --seed 7 > " + generator.kind + ".yaml"},
          .action = [&generator](const Arguments& arguments) {
            print_generated_scenario(generator, arguments);
          }};
}

}  // namespace

Command generate_command() {
  Command command{
      .name = "generate",
      .summary = "Print a synthetic scenario",
      .usages = {"KIND [options]", "KIND --help"},
      .description = "The same options always give the same scenario.",
      .examples = {"fedsim generate campus > campus.yaml", "fedsim generate flat --help"}};
  for (const Generator& generator : generators()) {
    command.kinds.push_back(generator_command(generator));
  }
  return command;
}

}  // namespace fedsim
