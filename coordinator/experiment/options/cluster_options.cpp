#include "coordinator/experiment/options/cluster_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/process/shell_words.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"

namespace fedsim {
namespace {

/// Hosts show life several times in this span.
constexpr std::chrono::milliseconds kShortestHostTimeout{1000};

std::optional<LaunchWay> read_launch_way(const Arguments& arguments) {
  std::optional<LaunchWay> way;
  for (std::size_t at = 0; at < kLaunchOptions.size(); ++at) {
    if (arguments.has(std::string(kLaunchOptions[at]))) {
      if (way) {
        throw InputError(fmt::format("--{} and --{} are two ways to start workers; choose one",
                                     kLaunchOptions[index(*way)], kLaunchOptions[at]));
      }
      way = static_cast<LaunchWay>(at);
    }
  }
  const auto require = [&](const std::string& option, bool is_met, std::string_view needed) {
    if (arguments.has(option) && !is_met) {
      throw InputError(fmt::format("--{} applies only with {}", option, needed));
    }
  };
  const bool starts_hosts = way == LaunchWay::kSsh || way == LaunchWay::kSlurm;
  require("ssh-command", way == LaunchWay::kSsh, "--hosts");
  require("srun-command", way == LaunchWay::kSlurm, "--slurm");
  require("key-file", way == LaunchWay::kByHand, "--listen");
  require("address", starts_hosts, "--hosts or --slurm");
  require("remote-program", starts_hosts, "--hosts or --slurm");
  require("start-timeout", way.has_value(), "--hosts, --slurm or --listen");
  return way;
}

std::vector<std::string> read_launch_command(const Arguments& arguments, const std::string& usual) {
  const auto parse = [](const std::string& text) {
    std::vector<std::string> words = split_shell_words(text);
    if (words.empty() || words.front().starts_with('-')) {
      throw InputError("the first word must name a program");
    }
    return words;
  };
  return arguments.parsed(usual + "-command", parse).value_or(std::vector{usual});
}

std::filesystem::path read_key_file_path(const Arguments& arguments) {
  const auto key_file = arguments.text("key-file");
  if (const auto out = arguments.text("out"); out && key_file) {
    const auto full = [](const std::string& path) {
      return weakly_canonical(std::filesystem::absolute(path));
    };
    if (*full(*key_file).lexically_relative(full(*out)).begin() != "..") {
      throw InputError("--key-file: a key must not lie in the result folder");
    }
  }
  return key_file.value_or("");
}

}  // namespace

OptionGroup cluster_options() {
  return {
      "Several machines",
      {{"hosts", "FILE", "start workers over ssh; each line is HOST SLOTS [SPEED] [PATH]"},
       {"slurm", "", "start workers with srun, in this allocation or a new one"},
       {"listen", "ENDPOINT", "wait at tcp://ADDRESS:PORT for workers that others start"},
       {"key-file", "FILE", "where --listen writes the key (default: a temporary file)"},
       {"ssh-command", "COMMAND", "instead of plain ssh, such as 'ssh -F my.config'"},
       {"srun-command", "COMMAND", "instead of plain srun, such as 'srun --time=60'"},
       {"remote-program", "PATH", "fedsim on the hosts (default: where it is here, or in PATH)"},
       {"address", "HOST[:PORT]", "this machine as the hosts reach it (default: worked out)"},
       {"start-timeout", "T",
        fmt::format("how long hosts may take to connect (default {}s; {}min with --listen)",
                    kDefaultStartTimeout.count(), kDefaultListenTimeout.count())}}};
}

void read_cluster_options(const Arguments& arguments, RunOptions& options) {
  const std::optional<LaunchWay> way = read_launch_way(arguments);
  if (!way) {
    return;
  }
  ClusterSettings settings{
      .way = *way,
      .command = read_launch_command(arguments, way == LaunchWay::kSlurm ? "srun" : "ssh"),
      .address =
          arguments.parsed(way == LaunchWay::kByHand ? "listen" : "address", parse_tcp_address),
      .key_file = read_key_file_path(arguments),
      .own_program = options.worker_program,
      .remote_program = arguments.text("remote-program").value_or(""),
      .has_worker_count = options.workers > 0,
      .host_timeout = std::max(options.worker_timeout, kShortestHostTimeout),
      .quiet = arguments.has("quiet")};
  if (const auto file = arguments.text("hosts")) {
    settings.hosts = read_host_file(*file);
  }
  if (const auto timeout = arguments.positive_time("start-timeout")) {
    settings.start_timeout = std::chrono::ceil<std::chrono::milliseconds>(*timeout);
  }
  options.cluster = std::make_shared<Cluster>(std::move(settings));
}

}  // namespace fedsim
