#include "coordinator/runtime/launch/cluster/remote_command.hpp"

#include <deque>

#include "common/errors/interrupt.hpp"
#include "common/process/child_process.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::seconds kAskingTime{10};
constexpr std::chrono::milliseconds kAskingStep{100};

}  // namespace

std::vector<std::string> relay_words(const ClusterSettings& settings, const std::string& path,
                                     const TcpAddress& coordinator, const std::string& slots) {
  std::string program = path.empty() ? settings.remote_program : path;
  // Nothing is expanded, but ssh starts a command in the home folder.
  if (program.starts_with("~/") && settings.way == LaunchWay::kSsh) {
    program.front() = '.';
  } else if (program.starts_with('-')) {
    program = "./" + program;
  }
  std::vector<std::string> words{program};
  if (program.empty()) {
    words = {"sh", "-c", R"(test -x "$0" && exec "$0" "$@"; exec fedsim "$@")",
             settings.own_program};
  }
  words.insert(words.end(), {"worker", "--connect", coordinator.endpoint(), "--key-file", "-",
                             "--slots", slots});
  if (settings.start_timeout) {
    words.insert(words.end(), {"--start-timeout", format_time(*settings.start_timeout)});
  }
  return words;
}

std::vector<std::vector<std::string>> ask_programs(
    const std::vector<std::vector<std::string>>& commands) {
  std::deque<ChildProcess> programs;
  for (const std::vector<std::string>& words : commands) {
    programs.emplace_back(words.front(), std::vector(words.begin() + 1, words.end()));
  }
  const auto deadline = std::chrono::steady_clock::now() + kAskingTime;
  std::vector<std::vector<std::string>> answers;
  for (ChildProcess& program : programs) {
    for (auto now = std::chrono::steady_clock::now();
         now < deadline && !program.wait_until(now + kAskingStep);
         now = std::chrono::steady_clock::now()) {
      check_interrupt();
    }
    answers.push_back(program.new_lines());
  }
  return answers;
}

}  // namespace fedsim
