#include "coordinator/runtime/launch/cluster/host_starter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "common/errors/errors.hpp"
#include "common/process/shell_words.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/runtime/launch/cluster/slurm.hpp"
#include "coordinator/runtime/launch/cluster/ssh.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::seconds kLauncherGrace{2};
constexpr std::size_t kKeptLauncherLines = 100;
constexpr std::size_t kQuotedLauncherLines = 3;
constexpr std::size_t kFilesPerHost = 4;
constexpr std::size_t kOtherClusterFiles = 64;

/// Returns the address to tell the hosts.
TcpAddress listen_for_hosts(Connections& connections, const TcpAddress& address) {
  const auto numeric = resolve_host(address.host);
  if (!numeric) {
    throw InputError(fmt::format("cannot listen on {}: no such host is known", address.endpoint()));
  }
  const TcpAddress bound = connections.listen({*numeric, address.port});
  return {is_wildcard(bound.host) ? own_address() : bound.host, bound.port};
}

}  // namespace

HostStarter::Launcher::Launcher(std::string whose, const std::vector<std::string>& words,
                                const RunKey& key)
    : host(std::move(whose)),
      // After SIGTERM, srun gives back its allocation.
      process(words.front(), {words.begin() + 1, words.end()}, {format_run_key(key), SIGTERM}) {}

void HostStarter::Launcher::read() {
  std::ranges::move(process.new_lines(), std::back_inserter(lines));
  const std::size_t dropped = lines.size() - std::min(lines.size(), kKeptLauncherLines);
  lines.erase(lines.begin(), lines.begin() + dropped);
  shown_lines -= std::min(shown_lines, dropped);
}

std::string HostStarter::Launcher::last_words() const {
  const auto first = lines.end() - std::min(lines.size(), kQuotedLauncherLines);
  return lines.empty() ? "" : fmt::format(" ({})", fmt::join(first, lines.end(), " | "));
}

HostStarter::HostStarter(const ClusterSettings& settings, std::size_t workers, const RunKey& key,
                         Connections& connections)
    : settings_(settings),
      messages_(settings.quiet),
      workers_(settings.way == LaunchWay::kSlurm ? slurm_task_count(settings, workers) : workers),
      timeout_(settings.start_timeout.value_or(
          settings.way == LaunchWay::kByHand ? kDefaultListenTimeout : kDefaultStartTimeout)) {
  allow_open_files(settings.hosts.size() * kFilesPerHost + kOtherClusterFiles);
  if (settings.way != LaunchWay::kSlurm || settings.start_timeout) {
    deadline_ = std::chrono::steady_clock::now() + timeout_;
  }
  if (settings.way == LaunchWay::kSsh) {
    start_over_ssh(key, connections);
    return;
  }
  const TcpAddress address = listen_for_hosts(
      connections, settings.address ? *settings.address : TcpAddress{own_address()});
  endpoint_ = address.endpoint();
  if (settings.way == LaunchWay::kSlurm) {
    launchers_.emplace_back("", srun_words(settings, workers_, address), key);
    return;
  }
  key_file_.emplace(settings.key_file, key);
  // Without these lines the run cannot go on, so --quiet does not hide them.
  const Messages always(false);
  always.say(fmt::format(
      "Waiting for {}. Copy the key file to each host, keeping its mode, and start each "
      "with this command (--slots N starts N at once):",
      count_in_words(workers_, "worker")));
  always.say("  " + shell_command({"fedsim", "worker", "--connect", endpoint_, "--key-file",
                                   key_file_->path()}));
}

void HostStarter::start_over_ssh(const RunKey& key, Connections& connections) {
  const std::vector<std::string> addresses =
      settings_.address ? std::vector(settings_.hosts.size(), settings_.address->host)
                        : addresses_towards_hosts(settings_);
  std::map<std::string, TcpAddress> listening;
  for (std::size_t at = 0; at < addresses.size(); ++at) {
    if (!listening.contains(addresses[at])) {
      listening[addresses[at]] =
          listen_for_hosts(connections, settings_.address.value_or(TcpAddress{addresses[at]}));
    }
    const ListedHost& host = settings_.hosts[at];
    const TcpAddress& address = listening[addresses[at]];
    launchers_.emplace_back(host.name, ssh_words(settings_, host, address), key).endpoint =
        address.endpoint();
  }
}

HostStarter::~HostStarter() {
  const auto wait_for_all = [this] {
    const auto deadline = std::chrono::steady_clock::now() + kLauncherGrace;
    for (Launcher& launcher : launchers_) {
      launcher.process.wait_until(deadline);
    }
  };
  if (has_started_) {
    wait_for_all();
  }
  for (const Launcher& launcher : launchers_) {
    launcher.process.kill(SIGTERM);
  }
  wait_for_all();
}

bool HostStarter::is_complete(const std::vector<HostOffer>& joined) {
  const auto now = std::chrono::steady_clock::now();
  if (!deadline_ && !joined.empty()) {
    deadline_ = now + timeout_;
  }
  const bool is_late = deadline_ && now > *deadline_;
  std::size_t slots = 0;
  for (const HostOffer& host : joined) {
    slots += host.slots;
  }
  bool has_all = settings_.way == LaunchWay::kSsh || slots >= workers_;
  for (Launcher& launcher : launchers_) {
    if (launcher.host.empty() ? !has_all
                              : std::ranges::count(joined, launcher.host, &HostOffer::name) == 0) {
      has_all = false;
      check_launcher(launcher, is_late);
    }
  }
  if (has_all) {
    pass_on_output();
    has_started_ = true;
  } else if (is_late) {
    throw RunError(fmt::format(
        "only {} of {} workers connected to {} within {}; start more, lower --workers, or raise "
        "--start-timeout",
        slots, workers_, endpoint_, format_time(timeout_)));
  }
  return has_all;
}

void HostStarter::check_launcher(Launcher& launcher, bool is_late) {
  const auto ending = launcher.process.ending();
  launcher.read();
  if (launcher.host.empty()) {
    if (!ending) {
      show_lines(launcher);  // It tells how the job fares in the queue.
      return;
    }
    throw RunError(fmt::format(
        "srun {} before all workers had connected{}. Check --srun-command, --workers and "
        "--remote-program, and that the nodes can reach {} (--address)",
        *ending, launcher.last_words(), endpoint_));
  }
  if (ending) {
    throw RunError(fmt::format(
        "cannot start workers on host '{}': ssh {}{}; {}", launcher.host, *ending,
        launcher.last_words(),
        ssh_remedy(launcher.host, launcher.process.exit_status(), launcher.last_words())));
  }
  if (is_late) {
    throw RunError(fmt::format(
        "host '{0}' did not connect within {1}{2}. Check that 'ssh {0}' works and that the host "
        "can reach {3} (--address), or raise --start-timeout",
        launcher.host, format_time(timeout_), launcher.last_words(), launcher.endpoint));
  }
}

void HostStarter::pass_on_output() {
  for (Launcher& launcher : launchers_) {
    launcher.read();
    show_lines(launcher);
  }
}

void HostStarter::show_lines(Launcher& launcher) const {
  const std::string label = launcher.host.empty() ? "" : "host '" + launcher.host + "': ";
  while (launcher.shown_lines < launcher.lines.size()) {
    const std::string& line = launcher.lines[launcher.shown_lines++];
    if (has_started_) {
      Messages::warn(label + line);
    } else {
      messages_.note(label + line);  // Such as a login banner.
    }
  }
}

void HostStarter::give_up(const std::string& host) {
  pass_on_output();
  for (Launcher& launcher : launchers_) {
    if (launcher.host == host) {
      launcher.process.kill();
      launcher.process.wait_until(std::chrono::steady_clock::now() + kLauncherGrace);
    }
  }
}

}  // namespace fedsim
