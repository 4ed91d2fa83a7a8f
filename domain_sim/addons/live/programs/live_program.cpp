#include "domain_sim/addons/live/programs/live_program.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include "common/process/own_program.hpp"
#include "common/process/pipe.hpp"
#include "common/wire/codec.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"
#include "domain_sim/addons/live/programs/executable.hpp"

namespace fedsim {

LiveProgram::LiveProgram(std::uint32_t number, const ProgramSpec& spec, Poller& poller,
                         LiveNews& news, const Time& now)
    : spec_(spec),
      path_(require_executable(spec)),
      poller_(poller),
      news_(news),
      now_(now),
      ending_{number} {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw RunError("cannot make a socket: " + system_error_text());
  }
  const Descriptor far_end(ends[1]);
  channel_ = {poller, Descriptor(ends[0]), EPOLLIN, [this](auto) { hear_keeper(); }};
  keeper_.emplace(own_program(), std::vector<std::string>{"worker", "--keep"},
                  ChildSettings{.orphan_signal = 0, .channel = far_end.number()});
}

LiveProgram::~LiveProgram() {
  channel_ = {};
  keeper_->wait_until(std::chrono::steady_clock::now() + 5 * kProgramGraceTime);
}

void LiveProgram::start(std::vector<std::string> variables) {
  std::string order =
      encode(StartOrder{path_, spec_.command, spec_.directory, std::move(variables)});
  std::array<Pipe, 2> pipes;
  DescriptorMessage<2> message(order.data(), order.size());
  message.attach({pipes[0].writer.number(), pipes[1].writer.number()});
  if (sendmsg(channel_.number(), &message.header, MSG_NOSIGNAL) < 0) {
    throw RunError(fmt::format("cannot start program {}: {}", number(), system_error_text()));
  }
  for (const bool is_errors : {false, true}) {
    outputs_[is_errors] = {poller_, std::move(pipes[is_errors].reader), EPOLLIN,
                           [this, is_errors](auto) { read_output(is_errors); }};
  }
  stage_ = Stage::kRunning;
}

void LiveProgram::ask_to_end() {
  if (stage_ != Stage::kRunning) {
    return;
  }
  stage_ = Stage::kEnding;
  // A daemon's first process has exited, and left the work to its children.
  const bool is_daemon = !spec_.expected_status &&
                         ending_.manner == ProgramEnding::Manner::kExited && ending_.number == 0;
  if (is_daemon || ending_.manner == ProgramEnding::Manner::kRunning) {
    ending_.manner = ProgramEnding::Manner::kRunning;
    ending_.at = now_;
  }
  const char word = 0;
  send(channel_.number(), &word, 1, MSG_NOSIGNAL);
}

void LiveProgram::note_status(int wait_status) {
  const bool is_killed = WIFSIGNALED(wait_status);
  ending_.manner = is_killed ? ProgramEnding::Manner::kKilled : ProgramEnding::Manner::kExited;
  ending_.number = is_killed ? WTERMSIG(wait_status) : WEXITSTATUS(wait_status);
  ending_.at = now_;
}

void LiveProgram::hear_keeper() {
  KeeperReport report;
  const ssize_t count = recv(channel_.number(), &report, sizeof report, 0);
  // A keeper that ends with a request unread resets the channel, ahead of its last reports.
  if (count < 0 && (errno == EAGAIN || errno == ECONNRESET)) {
    return;
  }
  if (count != sizeof report) {
    keeper_->wait_until(std::chrono::steady_clock::now() + kProgramGraceTime);
    throw RunError(fmt::format("the process that keeps program {} {}: {}", number(),
                               keeper_->ending().value_or("has failed"),
                               fmt::join(keeper_->new_lines(), " ")));
  }
  if (report.kind == KeeperReport::Kind::kReady) {
    stage_ = Stage::kWaiting;
  } else if (report.kind == KeeperReport::Kind::kAllEnded) {
    while (read_output(false) || read_output(true)) {
    }
    ending_.cpu_s = report.cpu_s;
    news_.endings.push_back(ending_);
    stage_ = Stage::kGone;
    channel_ = {};
  } else if (stage_ == Stage::kRunning) {
    note_status(report.wait_status);
  }
}

bool LiveProgram::read_output(bool is_errors) {
  std::array<char, 1U << 16> buffer;
  WatchedDescriptor& pipe = outputs_[is_errors];
  const ssize_t count = pipe.is_open() ? read(pipe.number(), buffer.data(), buffer.size()) : 0;
  if (count == 0) {
    pipe = {};
  }
  if (count <= 0) {
    return false;
  }
  const auto kept = std::min<std::uint64_t>(count, kMostOutputBytes - output_bytes_[is_errors]);
  output_bytes_[is_errors] += kept;
  ending_.is_output_cut = ending_.is_output_cut || kept < static_cast<std::uint64_t>(count);
  if (kept > 0) {
    news_.outputs.push_back({number(), is_errors, std::string(buffer.data(), kept)});
  }
  return true;
}

}  // namespace fedsim
