#include "coordinator/runtime/addons/foreign_programs.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>

#include "common/errors/errors.hpp"
#include "common/process/own_program.hpp"
#include "common/process/shell_words.hpp"
#include "common/text/printable.hpp"
#include "coordinator/wording/advice.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kNs3Program = "fedsim-ns3";

/// Empty if it can be started.
std::string why_not_runnable(const std::filesystem::path& path) {
  std::error_code error;
  if (!exists(path, error)) {
    return "does not exist";
  }
  return is_regular_file(path, error) && access(path.c_str(), X_OK) == 0
             ? ""
             : "is not an executable file";
}

/// What keeps the scenario from having a foreign domain; empty if nothing.
std::string obstacle_to_foreign_domains(const Scenario& scenario, Mode mode, bool has_checkpoints) {
  if (mode == Mode::kConservative) {
    return "which the conservative mode cannot do, as it passes packets between domains";
  }
  if (has_checkpoints) {
    return "whose state cannot go into a checkpoint; leave out --checkpoint-every and --resume";
  }
  if (scenario.routing) {
    return "which needs fixed routes, without 'bgp', 'igp' or 'events'";
  }
  return scenario.radio ? "which is not possible in a scenario with 'radio'" : "";
}

const std::string& foreign_name(const std::map<std::string, std::string>& names,
                                const std::string& name) {
  const auto found = names.find(name);
  return found != names.end() ? found->second : name;
}

}  // namespace

std::filesystem::path find_program(const std::string& program) {
  if (program.find('/') != std::string::npos) {
    if (const std::string fault = why_not_runnable(program); !fault.empty()) {
      throw InputError(fmt::format("the program '{}' {}", program, fault));
    }
    return program;
  }
  const std::string name = program.empty() ? std::string(kNs3Program) : program;
  const std::filesystem::path own_folder = own_program().parent_path();
  if (why_not_runnable(own_folder / name).empty()) {
    return own_folder / name;
  }
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path candidate = std::filesystem::path(folder) / name;
    if (!folder.empty() && why_not_runnable(candidate).empty()) {
      return absolute(candidate);
    }
  }
  throw InputError(fmt::format(
      "the program '{}' is neither in {} nor in PATH; {}", printable(name), own_folder.string(),
      name == kNs3Program ? "it runs ns-3, and is built with fedsim once libns3-dev is installed"
                          : "a path to a file needs a slash, as in ./" + printable(name)));
}

std::filesystem::path find_program(const ForeignDomainSpec& domain) {
  try {
    return find_program(domain.program);
  } catch (const InputError& error) {
    throw InputError(fmt::format("domain '{}' cannot run in {}: {}", printable(domain.name),
                                 printable(domain.simulator), error.what()));
  }
}

std::optional<std::string> script_of(const ForeignDomainSpec& domain) {
  // What follows a long option may be a file that the program writes.
  const auto first = std::ranges::find_if(domain.arguments, [](const std::string& argument) {
    return !argument.starts_with('-') || argument.starts_with("--");
  });
  std::error_code error;
  if (first == domain.arguments.end() || !std::filesystem::is_regular_file(*first, error)) {
    return std::nullopt;
  }
  return *first;
}

void require_foreign_support(const Scenario& scenario, Mode mode, bool has_checkpoints) {
  for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
    if (const auto obstacle = obstacle_to_foreign_domains(scenario, mode, has_checkpoints);
        !obstacle.empty()) {
      throw InputError(fmt::format("domain '{}' is to run in {}, {}", printable(domain.name),
                                   printable(domain.simulator), obstacle));
    }
    std::ignore = find_program(domain);
  }
}

std::vector<const ForeignDomainSpec*> match_foreign_domains(const Scenario& scenario,
                                                            const Partition& partition) {
  std::vector<const ForeignDomainSpec*> specs(partition.domain_count());
  for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
    const auto found = std::ranges::find(partition.names, domain.name);
    if (found == partition.names.end()) {
      throw InputError(fmt::format(
          "domain '{}' is to run in {}, but the partition has no such domain; its first is '{}'",
          printable(domain.name), printable(domain.simulator), printable(partition.names.front())));
    }
    specs[found - partition.names.begin()] = &domain;
  }
  return specs;
}

std::string simulator_of(const Scenario& scenario, const std::string& domain) {
  const auto found = std::ranges::find(scenario.foreign_domains, domain, &ForeignDomainSpec::name);
  return found != scenario.foreign_domains.end() ? found->simulator : std::string(kOwnSimulator);
}

void warn_of_differing_models(const Scenario& scenario) {
  for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
    Messages::warn(fmt::format("domain '{}' is to run in {}, {}", printable(domain.name),
                               printable(domain.simulator), kDifferingModelsCaveat));
  }
}

void describe_foreign_programs(const Scenario& scenario, const Messages& messages) {
  for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
    try {
      std::vector<std::string> words = domain.arguments;
      words.insert(words.begin(), find_program(domain).string());
      messages.note(fmt::format("a run starts this for domain '{}': {}", printable(domain.name),
                                shell_command(words)));
    } catch (const InputError& error) {
      Messages::warn(error.what());  // The run may be meant for another machine.
    }
  }
}

ForeignSetup make_foreign_setup(const Scenario& scenario, const ForeignDomainSpec& domain,
                                const Slice& slice, const RunOptions& options) {
  ForeignSetup setup{domain.name, find_program(domain).string(), domain.arguments,
                     options.worker_timeout};
  std::map<NodeId, std::uint32_t> places;
  const auto place_of = [&](NodeId node) {
    const auto [place, is_new] = places.try_emplace(node, places.size());
    if (is_new) {
      setup.nodes.push_back(foreign_name(domain.node_names, scenario.nodes[index(node)].name));
    }
    return place->second;
  };
  for (const SliceArc& arc : slice.arcs) {
    setup.arc_ends.push_back({place_of(scenario.tail(arc.id)), place_of(scenario.head(arc.id))});
  }
  for (const SliceFlow& flow : slice.flows) {
    setup.flows.push_back(foreign_name(domain.flow_names, scenario.flows[index(flow.id)].name));
  }
  return setup;
}

}  // namespace fedsim
