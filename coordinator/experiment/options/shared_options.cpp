#include "coordinator/experiment/options/shared_options.hpp"

#include <fmt/core.h>

#include <sstream>

#include "common/process/own_program.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/experiment/options/cluster_options.hpp"
#include "coordinator/results/run_report.hpp"

namespace fedsim {
namespace {

std::vector<double> parse_machine_weights(const std::string& text) {
  std::vector<double> weights;
  std::istringstream list(text);
  for (std::string weight; std::getline(list, weight, ',');) {
    weights.push_back(parse_number(weight));
  }
  return weights;
}

double parse_precision(const std::string& text) {
  const double precision = parse_fraction(text);
  if (precision <= 0) {
    throw InputError("must be above 0; for exact results, use --mode conservative");
  }
  return precision;
}

OptionGroup federated_options() {
  const RunOptions defaults;
  return {"Federated mode",
          {{"precision", "P",
            fmt::format("how closely domains must agree, as 5% or 0.05 (default {:g}%)",
                        100 * defaults.precision)},
           {"interval", "T|auto", "simulated time between exchanges (default auto)"},
           {"max-iterations", "N",
            fmt::format("the most tries at one interval (default {})", defaults.max_iterations)},
           {"shadow", "auto|off",
            "simulate congested links of other domains as real queues (default auto)"}}};
}

void read_federated_options(const Arguments& arguments, RunOptions& options) {
  options.precision = arguments.parsed("precision", parse_precision).value_or(options.precision);
  if (arguments.text("interval") != "auto") {
    options.interval = arguments.positive_time("interval");
  }
  options.max_iterations = arguments.count("max-iterations", 1).value_or(options.max_iterations);
  options.shadows = arguments.choice("shadow", {"auto", "off"}).value_or(0) == 0;
}

}  // namespace

CommandOption quiet_option() {
  return {"quiet", "", "no progress, notes or summary; warnings remain"};
}

OptionGroup scenario_options() {
  return {"Scenario",
          {{"seed", "N", "replaces the scenario's seed"},
           {"duration", "T", "replaces its duration, such as 30s"},
           {"series", "T", "records time series with this period"},
           {"set", "KEY=VALUE",
            "replaces any value, such as defaults.link.rate=10Mbps; may be repeated", true}}};
}

std::vector<Override> read_overrides(const Arguments& arguments) {
  std::vector<Override> overrides;
  for (const std::string& setting : arguments.all("set")) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos || equals == 0) {
      throw InputError("--set: expected KEY=VALUE, but found '" + setting + "'");
    }
    const std::string key = setting.substr(0, equals);
    overrides.push_back({key, setting.substr(equals + 1), "--set " + key});
  }
  for (const std::string key : {"seed", "duration", "series"}) {
    if (const auto value = arguments.text(key)) {
      overrides.push_back({key, *value, "--" + key});
    }
  }
  return overrides;
}

LoadedScenario read_scenario_operand(const Arguments& arguments, const Messages& messages) {
  LoadedScenario input = load_scenario(arguments.operands().front(), read_overrides(arguments));
  for (const std::string& assumption : input.assumptions) {
    messages.note(assumption);
  }
  std::ranges::for_each(input.warnings, Messages::warn);
  return input;
}

OptionGroup partition_options(const std::string& method_option) {
  std::string methods;
  for (const std::string_view method : kPartitionMethods) {
    methods.append(method).append(", ");
  }
  return {
      "Partition",
      {{"domains", "N", "cut into N domains, ignoring the scenario's labels"},
       {method_option,
        "METHOD|FILE",
        fmt::format("{}or a saved assignment (default {})", methods, kDefaultPartitionMethod),
        false,
        {kPartitionMethods.begin(), kPartitionMethods.end()}},
       {"sync-cost", "T",
        fmt::format("the cost of one synchronisation (default {})", format_time(kDefaultSyncCost))},
       {"keep-as-whole", "", "never split an autonomous system"},
       {"machine-weights", "A,B,...", "the relative speed of each domain's machine"},
       {"profile", "DIR", "take the load from an earlier result folder"}}};
}

PartitionRequest read_partition_request(const Arguments& arguments,
                                        const std::string& method_option) {
  PartitionRequest request;
  request.domains = arguments.count("domains", 1);
  request.method = arguments.text(method_option).value_or("");
  request.sync_cost = arguments.parsed("sync-cost", parse_time).value_or(request.sync_cost);
  request.keep_as_whole = arguments.has("keep-as-whole");
  request.machine_weights =
      arguments.parsed("machine-weights", parse_machine_weights).value_or(std::vector<double>());
  request.profile = arguments.text("profile").value_or("");
  return request;
}

OptionGroup worker_options() {
  return {"Workers",
          {{"workers", "N",
            "pack the domains into N processes (default: one if conservative, else one each if "
            "there is room)"},
           {"threads", "N", "threads per process (default: its share of the cores)"},
           {"worker-timeout", "T",
            fmt::format("a worker without progress for this long has hung (default {})",
                        format_time(RunOptions().worker_timeout))}}};
}

void read_worker_options(const Arguments& arguments, RunOptions& options) {
  options.workers = arguments.count("workers", 1).value_or(options.workers);
  options.threads = arguments.count("threads", 1).value_or(options.threads);
  options.worker_timeout = std::chrono::ceil<std::chrono::milliseconds>(
      arguments.positive_time("worker-timeout").value_or(options.worker_timeout));
  options.worker_program = own_program();
}

void add_simulation_options(Command& command) {
  command.groups.front().options.push_back({"mode",
                                            "MODE",
                                            "federated (default), sequential, conservative or auto",
                                            false,
                                            {"federated", "sequential", "conservative", "auto"}});
  command.groups.front().options.push_back(quiet_option());
  const OptionGroup conservative{
      "Conservative mode",
      {{"repartition-every", "T", "cut again when load has moved, checking this often"}}};
  command.groups.insert(command.groups.end(),
                        {scenario_options(), partition_options("partition"), federated_options(),
                         conservative, worker_options(), cluster_options()});
  // A command that has one of these itself never comes to refuse it.
  command.refused_options.insert(
      {{"method", "here it is called --partition"},
       {"dry-run", "'fedsim run' with the same options shows the placement"},
       {"audit", "it is an option of 'fedsim run'"}});
}

RunRequest read_run_request(const Arguments& arguments) {
  RunRequest request;
  std::vector<std::string_view> modes(kModeNames.begin(), kModeNames.end());
  modes.emplace_back("auto");
  if (const auto mode = arguments.choice("mode", modes); mode == kModeNames.size()) {
    request.automatic_mode = true;
  } else if (mode) {
    request.options.mode = static_cast<Mode>(*mode);
  }
  read_federated_options(arguments, request.options);
  request.options.repartition_every = arguments.positive_time("repartition-every");
  read_worker_options(arguments, request.options);
  read_cluster_options(arguments, request.options);
  request.partition = read_partition_request(arguments, "partition");
  request.options.sync_cost = request.partition.sync_cost;
  request.checkpoint_every = arguments.positive_time("checkpoint-every");
  request.resumes = arguments.has("resume");
  return request;
}

}  // namespace fedsim
