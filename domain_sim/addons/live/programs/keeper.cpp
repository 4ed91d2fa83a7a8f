#include "domain_sim/addons/live/programs/keeper.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>
#include <optional>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"
#include "common/wire/codec_body.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"
#include "domain_sim/addons/live/programs/process_tree.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLargestStartOrder = 1U << 20;
constexpr int kCannotStartStatus = 127;
constexpr int kKillRoundMs = 20;

/// Whatever escapes the preloaded library, such as a static child, then has no network at all.
void bar_real_networks() {
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  int error = filter == nullptr ? -ENOMEM : 0;
  for (const int family : {AF_INET, AF_INET6, AF_PACKET, AF_RDS, AF_VSOCK, AF_SMC, AF_XDP}) {
    const scmp_arg_cmp is_family{0, SCMP_CMP_MASKED_EQ, UINT32_MAX, static_cast<unsigned>(family)};
    error = error != 0 ? error
                       : seccomp_rule_add_array(filter, SCMP_ACT_ERRNO(EAFNOSUPPORT),
                                                SCMP_SYS(socket), 1, &is_family);
  }
  error = error != 0
              ? error
              : seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(io_uring_setup), 0);
  error = error != 0 ? error : seccomp_load(filter);
  seccomp_release(filter);
  if (error != 0) {
    throw RunError("cannot keep programs from the real network: " + system_error_text(-error));
  }
}

[[noreturn]] void become_live_program(StartOrder order, std::array<int, 2> outputs, pid_t keeper) {
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(outputs[0], STDOUT_FILENO);
  dup2(outputs[1], STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  for (int signal = 1; signal < NSIG; ++signal) {
    std::signal(signal, SIG_DFL);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  for (std::string& variable : order.variables) {
    putenv(variable.data());
  }
  std::vector<char*> words;
  for (std::string& word : order.command) {
    words.push_back(word.data());
  }
  words.push_back(nullptr);
  if (getppid() == keeper && chdir(order.directory.c_str()) == 0) {
    execvp(order.path.c_str(), words.data());
  }
  fmt::print(stderr, "fedsim: cannot start {}: {}\n", order.path, system_error_text());
  _exit(kCannotStartStatus);
}

class Keeper {
 public:
  Keeper() {
    prctl(PR_SET_NAME, "program-keeper");  // So that `pkill fedsim` leaves it to clean up.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    std::signal(SIGCHLD, SIG_DFL);
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGCHLD, SIGTERM, SIGINT, SIGHUP}) {
      sigaddset(&signals, signal);
    }
    sigprocmask(SIG_BLOCK, &signals, nullptr);
    signals_ = Descriptor(signalfd(-1, &signals, SFD_CLOEXEC));
    bar_real_networks();
  }

  void serve() {
    report({KeeperReport::Kind::kReady});
    if (!start()) {
      return;
    }
    while (reap()) {
      if (kill_at_ && std::chrono::steady_clock::now() >= *kill_at_) {
        signal_all(SIGKILL);
      }
      await_news();
    }
    rusage used{};
    getrusage(RUSAGE_CHILDREN, &used);
    const auto seconds = [](timeval time) {
      return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    };
    report({KeeperReport::Kind::kAllEnded, 0, seconds(used.ru_utime) + seconds(used.ru_stime)});
  }

 private:
  static void report(const KeeperReport& news) {
    send(STDIN_FILENO, &news, sizeof news, MSG_NOSIGNAL);
  }

  bool start() {
    const auto bytes = std::make_unique_for_overwrite<char[]>(kLargestStartOrder);
    DescriptorMessage<2> message(bytes.get(), kLargestStartOrder);
    const ssize_t count = recvmsg(STDIN_FILENO, &message.header, MSG_CMSG_CLOEXEC);
    if (count <= 0 || message.attached().front() < 0) {
      return false;
    }
    const std::array<Descriptor, 2> outputs{Descriptor(message.attached()[0]),
                                            Descriptor(message.attached()[1])};
    auto order = decode<StartOrder>({bytes.get(), static_cast<std::size_t>(count)});
    const pid_t keeper = getpid();
    if ((program_ = fork()) == 0) {
      become_live_program(std::move(order), message.attached(), keeper);
    }
    if (program_ < 0) {
      throw RunError("cannot start a process: " + system_error_text());
    }
    return true;
  }

  /// Returns whether any child is left.
  [[nodiscard]] bool reap() const {
    for (;;) {
      int status = 0;
      const pid_t child = waitpid(-1, &status, WNOHANG);
      if (child <= 0) {
        return child == 0;
      }
      if (child == program_) {
        report({KeeperReport::Kind::kProgramEnded, status});
      }
    }
  }

  void await_news() {
    std::array<pollfd, 2> wanted{
        {{signals_.number(), POLLIN, 0}, {has_worker_ ? STDIN_FILENO : -1, POLLIN, 0}}};
    poll(wanted.data(), wanted.size(), kill_at_ ? kKillRoundMs : -1);
    const auto now = std::chrono::steady_clock::now();
    signalfd_siginfo signal{};
    if (wanted[0].revents != 0 && read(signals_.number(), &signal, sizeof signal) > 0 &&
        signal.ssi_signo != SIGCHLD) {
      kill_at_ = now;
    }
    if (char word = 0; wanted[1].revents != 0) {
      has_worker_ = recv(STDIN_FILENO, &word, 1, 0) > 0;
      kill_at_ = has_worker_ ? now + kProgramGraceTime : now;
      if (has_worker_) {
        signal_all(SIGTERM);
        signal_all(SIGCONT);
      }
    }
  }

  void signal_all(int signal) {
    tree_.refresh();
    for (const pid_t process : tree_.descendants(getpid())) {
      kill(process, signal);
    }
  }

  Descriptor signals_;
  pid_t program_ = 0;
  ProcessTree tree_{{getpid()}};
  bool has_worker_ = true;
  std::optional<std::chrono::steady_clock::time_point> kill_at_;
};

}  // namespace

void serve_as_keeper() {
  int type = 0;
  socklen_t size = sizeof type;
  if (getsockopt(STDIN_FILENO, SOL_SOCKET, SO_TYPE, &type, &size) != 0 || type != SOCK_SEQPACKET) {
    throw InputError("--keep is for fedsim's own child processes");
  }
  Keeper().serve();
}

template std::string encode(const StartOrder&);
template StartOrder decode(std::string_view);

}  // namespace fedsim
