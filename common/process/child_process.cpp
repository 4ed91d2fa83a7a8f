#include "common/process/child_process.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <system_error>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr const char* kParentVariable = "FEDSIM_PARENT_PID";

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& string : strings) {
    pointers.push_back(string.data());
  }
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

ChildProcess::ChildProcess(const std::filesystem::path& program,
                           std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), program.string());
  std::vector<std::string> environment{fmt::format("{}={}", kParentVariable, getpid())};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    environment.emplace_back(*variable);
  }

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = posix_spawn(&pid_, program.c_str(), nullptr, &attributes,
                                pointers_to(arguments).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  if (error != 0) {
    throw RunError(fmt::format("cannot start {}: {}", program.string(),
                               std::generic_category().message(error)));
  }
}

ChildProcess::~ChildProcess() {
  kill();
  while (!ending_ && waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void ChildProcess::kill() const {
  if (!ending_) {
    ::kill(pid_, SIGKILL);
  }
}

std::optional<std::string> ChildProcess::ending() {
  int status = 0;
  const pid_t ended = ending_ ? 0 : waitpid(pid_, &status, WNOHANG);
  if (ended < 0 && errno == ECHILD) {
    ending_ = "ended";  // The parent ignores SIGCHLD, so the status is gone.
  } else if (ended == pid_ && WIFSIGNALED(status)) {
    ending_ = fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                          sigdescr_np(WTERMSIG(status)));
  } else if (ended == pid_) {
    ending_ = fmt::format("exited with status {}", WEXITSTATUS(status));
  }
  return ending_;
}

void end_with_parent() {
  if (const char* parent = std::getenv(kParentVariable)) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (std::to_string(getppid()) != parent) {
      throw RunError("the coordinator has already ended");
    }
  }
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
