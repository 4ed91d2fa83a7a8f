#include "common/process/child_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <array>
#include <cstring>
#include <thread>

#include "common/errors/errors.hpp"
#include "common/process/pipe.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLongestChildLine = 2000;
constexpr std::size_t kPipeBytes = 1U << 16;
constexpr std::size_t kSpawnStackBytes = 1U << 18;
constexpr std::chrono::milliseconds kEndingCheckPeriod{2};

/// The child shares this with its parent until it has become the program.
struct SpawnPlan {
  std::vector<char*> words;
  int input = 0;
  int output = 0;
  int errors = 0;
  int orphan_signal = 0;
  pid_t parent = getpid();
  int error = 0;
};

int become_program(void* shared) {
  SpawnPlan& plan = *static_cast<SpawnPlan*>(shared);
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, plan.orphan_signal);
  dup2(plan.input, STDIN_FILENO);
  fcntl(STDIN_FILENO, F_SETFD, 0);  // If the two were the same, dup2 did nothing.
  dup2(plan.output, STDOUT_FILENO);
  dup2(plan.errors, STDERR_FILENO);
  if (getppid() == plan.parent) {
    execvp(plan.words.front(), plan.words.data());
  }
  plan.error = errno;
  return 1;
}

}  // namespace

ChildProcess::ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments,
                           const ChildSettings& settings) {
  const Pipe input;
  Pipe output;
  if (write(input.writer.number(), settings.input.data(), settings.input.size()) < 0) {
    throw RunError("cannot write to a pipe: " + system_error_text());
  }
  const bool has_channel = settings.channel >= 0;
  SpawnPlan plan{.input = has_channel ? settings.channel : input.reader.number(),
                 .output = has_channel ? settings.channel : output.writer.number(),
                 .errors = output.writer.number(),
                 .orphan_signal = settings.orphan_signal};
  arguments.insert(arguments.begin(), program.string());
  for (std::string& word : arguments) {
    plan.words.push_back(word.data());
  }
  plan.words.push_back(nullptr);

  // posix_spawn cannot ask for the orphan's signal, and fork would copy a large parent's pages.
  std::vector<char> stack(kSpawnStackBytes);
  pid_ =
      clone(become_program, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK | SIGCHLD, &plan);
  if (const int error = pid_ < 0 ? errno : plan.error; error != 0) {
    if (pid_ > 0) {
      waitpid(pid_, nullptr, 0);
    }
    throw RunError(fmt::format("cannot start {}: {}", program.string(), system_error_text(error)));
  }
  output_ = std::move(output.reader);
  fcntl(output_.number(), F_SETFL, O_NONBLOCK);
}

ChildProcess::~ChildProcess() {
  kill();
  while (!ending_ && waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void ChildProcess::kill(int signal) const {
  if (!ending_) {
    ::kill(pid_, signal);
  }
}

std::optional<std::string> ChildProcess::ending() {
  int status = 0;
  const pid_t ended = ending_ ? 0 : waitpid(pid_, &status, WNOHANG);
  if (ended < 0 && errno == ECHILD) {
    ending_ = "ended";  // The parent ignores SIGCHLD, so the status is gone.
  } else if (ended == pid_ && WIFSIGNALED(status)) {
    const char* name = sigdescr_np(WTERMSIG(status));
    ending_ = fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                          name != nullptr ? name : "unnamed");
  } else if (ended == pid_) {
    exit_status_ = WEXITSTATUS(status);
    ending_ = fmt::format("exited with status {}", *exit_status_);
  }
  return ending_;
}

bool ChildProcess::wait_until(std::chrono::steady_clock::time_point deadline) {
  while (!ending() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(kEndingCheckPeriod);
  }
  return ending_.has_value();
}

std::vector<std::string> ChildProcess::new_lines() {
  std::array<char, kPipeBytes> buffer;
  const ssize_t count = read(output_.number(), buffer.data(), buffer.size());
  std::vector<std::string> lines;
  const auto end_line = [&] {
    if (!open_line_.empty()) {
      lines.push_back(std::exchange(open_line_, {}));
    }
  };
  for (const char letter : std::string_view(buffer.data(), count > 0 ? count : 0)) {
    const bool is_break = letter == '\n' || letter == '\r';
    if (!is_break) {
      open_line_ += letter;
    }
    if (is_break || open_line_.size() >= kLongestChildLine) {
      end_line();
    }
  }
  if (count == 0 || ending_) {
    end_line();
  }
  return lines;
}

void allow_open_files(std::size_t needed) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  if (limit.rlim_max < needed) {
    throw RunError(fmt::format(
        "this run needs {} open files, and the limit is {}; raise it, or use fewer --workers",
        needed, limit.rlim_max));
  }
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace fedsim
