#include "domain_sim/ns3/rollback.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdio>
#include <iostream>
#include <thread>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/process/pipe.hpp"

namespace fedsim::ns3_domain {
namespace {

pid_t fork_flushed() {
  std::cout.flush();
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0) {
    throw RunError("cannot fork: " + system_error_text());
  }
  return child;
}

[[noreturn]] void supervise() {
  int status = 0;
  while (status == 0 && (wait(&status) > 0 || errno == EINTR)) {
  }
  if (WIFSIGNALED(status)) {
    std::signal(WTERMSIG(status), SIG_DFL);
    prctl(PR_SET_DUMPABLE, 0);  // The core that matters is the child's.
    raise(WTERMSIG(status));
  }
  _exit(WEXITSTATUS(status));
}

}  // namespace

Rollback::Rollback() : supervisor_(getpid()) {
  std::signal(SIGCHLD, SIG_DFL);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  if (fork_flushed() > 0) {
    supervise();
  }
  end_with_supervisor();
}

void Rollback::end_with_supervisor() const {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != supervisor_) {
    _exit(1);
  }
}

bool Rollback::save() {
  if (sleeper_ != 0) {
    return false;
  }
  Pipe line;
  alarm_ = std::move(line.writer);
  const pid_t runner = getpid();
  sleeper_ = fork_flushed();
  if (sleeper_ != 0) {
    return false;
  }
  alarm_ = Descriptor();
  char word = 0;
  ssize_t count = 0;
  while ((count = read(line.reader.number(), &word, 1)) < 0 && errno == EINTR) {
  }
  if (count != 1) {
    _exit(0);  // Released, or the runner has died.
  }
  while (getppid() == runner) {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  end_with_supervisor();
  return true;
}

void Rollback::release() {
  if (sleeper_ != 0) {
    alarm_ = Descriptor();
    while (waitpid(sleeper_, nullptr, 0) < 0 && errno == EINTR) {
    }
    sleeper_ = 0;
  }
}

void Rollback::go_back() {
  if (sleeper_ != 0) {
    _exit(write(alarm_.number(), "!", 1) == 1 ? 0 : 1);
  }
}

}  // namespace fedsim::ns3_domain
