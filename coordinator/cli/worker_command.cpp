#include <fmt/core.h>

#include "common/process/own_program.hpp"
#include "common/process/usage.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/runtime/launch/cluster/slurm.hpp"
#include "coordinator/runtime/launch/relay/relay.hpp"
#include "coordinator/studies/sweep/trial/trial_process.hpp"
#include "domain_sim/addons/live/programs/keeper.hpp"
#include "domain_sim/worker/worker_main.hpp"

namespace fedsim {
namespace {

TcpAddress parse_coordinator_address(const std::string& text) {
  TcpAddress address = parse_tcp_address(text);
  if (address.port == 0 || address.host == "*") {
    throw InputError("name a host and a port, as 'fedsim run --listen' prints them");
  }
  return address;
}

void join_cluster(const Arguments& arguments) {
  RelaySettings settings{
      .coordinator = *arguments.parsed("connect", parse_coordinator_address),
      .name = host_name(),
      .worker_program = own_program(),
      .start_timeout = std::chrono::ceil<std::chrono::milliseconds>(
          arguments.positive_time("start-timeout").value_or(kDefaultStartTimeout))};
  if (arguments.text("slots") == "slurm") {
    const std::optional<SlurmNode> node = slurm_node_to_serve();
    if (!node) {
      return;
    }
    settings.slots = node->tasks;
    settings.name = node->name.empty() ? settings.name : node->name;
  } else if ((settings.slots = arguments.count("slots", 1).value_or(1)) > kMostHostSlots) {
    throw InputError(fmt::format("--slots: must be at most {}", kMostHostSlots));
  }
  settings.name = arguments.text("name").value_or(settings.name);
  settings.key = read_run_key(arguments.required("key-file"));
  serve_as_relay(settings);
}

void serve_coordinator(const Arguments& arguments) {
  if (arguments.has("keep")) {
    serve_as_keeper();
    return;
  }
  if (const auto descriptor = arguments.count("trial", 0)) {
    perform_trial(static_cast<int>(*descriptor), run_command());
    return;
  }
  const std::string endpoint = arguments.required("connect");
  if (!arguments.has("number")) {
    join_cluster(arguments);
  } else if (endpoint.starts_with("ipc://@")) {
    arguments.allow_only({"connect", "number"}, "--number is for fedsim's own child processes");
    serve_as_worker(endpoint, *arguments.count("number", 0), supervise_trial);
  } else {
    throw InputError("--number is for fedsim's own child processes; use --key-file instead");
  }
}

}  // namespace

Command worker_command() {
  return {
      .name = "worker",
      .summary = "Serve a run that waits with --listen",
      .usages = {"--connect ENDPOINT --key-file FILE [options]"},
      .description =
          "It needs no file but the key, and ends with the run. Without --listen, the commands "
          "that simulate start their workers themselves.",
      .groups = {{"Options",
                  {{"connect", "ENDPOINT", "the coordinator, as tcp://HOST:PORT"},
                   {"key-file", "FILE", "the run's key, with mode 600; - is standard input"},
                   {"slots", "N|slurm",
                    "the most domain processes to run here (default 1); slurm: one for each "
                    "task of this node, all started by its first"},
                   {"name", "NAME", "this host in messages and results (default: its own name)"},
                   {"start-timeout", "T",
                    fmt::format("how long to try to connect (default {}s)",
                                kDefaultStartTimeout.count())},
                   {"number", "N", "only for fedsim's own child processes"},
                   {"trial", "N", "likewise"},
                   {"keep", "", "likewise"}}}},
      .examples = {"fedsim worker --connect tcp://head:5555 --key-file run.key --slots 8"},
      .action = serve_coordinator};
}

}  // namespace fedsim
