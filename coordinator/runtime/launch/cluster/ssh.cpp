#include "coordinator/runtime/launch/cluster/ssh.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/process/shell_words.hpp"
#include "coordinator/runtime/launch/cluster/remote_command.hpp"

namespace fedsim {
namespace {

constexpr int kSshOwnFailure = 255;
constexpr int kShellCannotRun = 126;
constexpr int kShellCannotFind = 127;

/// `configuration` is what `ssh -G` prints. Behind a proxy, a name may mean nothing here.
std::optional<std::string> address_towards_ssh_host(const std::string& name,
                                                    const std::vector<std::string>& configuration) {
  std::string target = name.substr(name.rfind('@') + 1);
  for (const std::string& line : configuration) {
    if (line.starts_with("proxyjump ") || line.starts_with("proxycommand ")) {
      return std::nullopt;
    }
    if (line.starts_with("hostname ")) {
      target = line.substr(line.find(' ') + 1);
    }
  }
  const auto address = resolve_host(target);
  return address ? own_address_towards(*address) : std::nullopt;
}

}  // namespace

std::vector<std::string> addresses_towards_hosts(const ClusterSettings& settings) {
  std::vector<std::vector<std::string>> questions(settings.hosts.size(), settings.command);
  for (std::size_t at = 0; at < questions.size(); ++at) {
    questions[at].insert(questions[at].end(), {"-G", "--", settings.hosts[at].name});
  }
  const auto answers = ask_programs(questions);
  std::vector<std::string> addresses;
  for (std::size_t at = 0; at < answers.size(); ++at) {
    const auto address = address_towards_ssh_host(settings.hosts[at].name, answers[at]);
    addresses.push_back(address ? *address : own_address());
  }
  // A relay listens on the network that it connects through, and the others must reach it there.
  if (const auto outer = std::ranges::find_if_not(addresses, is_loopback);
      outer != addresses.end()) {
    std::ranges::replace_if(addresses, is_loopback, *outer);
  }
  return addresses;
}

std::vector<std::string> ssh_words(const ClusterSettings& settings, const ListedHost& host,
                                   const TcpAddress& coordinator) {
  std::vector<std::string> remote =
      relay_words(settings, host.path, coordinator, std::to_string(host.slots));
  remote.insert(remote.end(), {"--name", host.name});
  std::vector<std::string> words = settings.command;
  // A terminal would echo the key, and nobody could answer a prompt.
  words.insert(words.end(),
               {"-T", "-o", "BatchMode=yes", "--", host.name, "exec " + shell_command(remote)});
  return words;
}

std::string ssh_remedy(const std::string& host, std::optional<int> status,
                       const std::string& last_words) {
  if (const int code = status.value_or(0); code == kShellCannotFind || code == kShellCannotRun) {
    return "copy fedsim to that host, and give its path in the host file or with --remote-program";
  }
  if (status != kSshOwnFailure) {
    return "check that the host has this version of fedsim, and can reach this machine (--address)";
  }
  if (last_words.find("Permission denied") != std::string::npos) {
    return fmt::format(
        "the login was refused; 'ssh {}' must work without a prompt, so load a key "
        "with ssh-add or name one in ~/.ssh/config",
        host);
  }
  if (last_words.find("Host key") != std::string::npos) {
    return fmt::format("run 'ssh {}' once to check its host key", host);
  }
  return fmt::format("check that 'ssh {}' works, or take the host out of the host file", host);
}

}  // namespace fedsim
