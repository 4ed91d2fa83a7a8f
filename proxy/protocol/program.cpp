#include "proxy/protocol/program.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"

namespace fedsim::protocol {
namespace {

/// No simulated time passes while a program builds its network.
constexpr std::chrono::milliseconds kBuildingTimePerItem{10};
/// A longer gap between two looks means that this process was stopped or starved itself.
constexpr std::chrono::milliseconds kLongestWatchGap{200};
constexpr std::chrono::milliseconds kTimeToExit{1000};
constexpr std::size_t kMostQuotedBytes = 400;

}  // namespace

Program::Program(ProgramSettings settings)
    : settings_(std::move(settings)), patience_(settings_.timeout) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw RunError("cannot make a socket: " + system_error_text());
  }
  socket_ = Descriptor(ends[0]);
  {
    const Descriptor far_end(ends[1]);
    process_.emplace(settings_.path, settings_.arguments, ChildSettings{.channel = ends[1]});
  }
  channel_.emplace(ends[0], ends[0], [this] { watch(); });

  hello_ = ask<Hello>(Offer{.encodings = settings_.encodings}, "'hello'");
  if (hello_.version != kVersion) {
    fail(fmt::format("speaks version {} of the domain protocol, and fedsim version {}",
                     hello_.version, kVersion));
  }
  if (std::ranges::count(settings_.encodings, hello_.encoding) == 0) {
    fail(fmt::format("chose the encoding '{}', and was offered {}", printable(hello_.encoding),
                     fmt::join(settings_.encodings, " and ")));
  }
  channel_->set_encoding(hello_.encoding == "json" ? Encoding::kJson : Encoding::kCbor);
}

void Program::load(Slice slice) {
  if (!slice.tcp_flows.empty() && !hello_.has_tcp) {
    fail("said that it has no TCP; give its domain `tcp: none`");
  }
  patience_ += kBuildingTimePerItem * (slice.links.size() + slice.routes.size());
  audit_ = accepted_audit_ = Audit(slice);
  ask<Ready>(std::move(slice), "'slice'");
  patience_ = settings_.timeout;
}

Summary Program::run(const Run& run) {
  auto summary = ask<Summary>(run, "'run' until " + format_time(run.until), run.until);
  try {
    audit_.check(run, summary);
  } catch (const Violation& violation) {
    fail(violation.what());
  }
  return summary;
}

void Program::roll_back() {
  ask<Ready>(RollBack{}, "'roll_back'");
  audit_ = accepted_audit_;
}

void Program::accept() {
  ask<Ready>(Accept{}, "'accept'");
  accepted_audit_ = audit_;
}

void Program::finish() {
  task_ = "the end of its input";
  silence_ = {};
  shutdown(socket_.number(), SHUT_WR);
  while (!process_->wait_until(Clock::now() + 10ms)) {
    watch();
  }
  read_lines();
  if (process_->exit_status() != 0) {
    fail_by_ending();
  }
}

template <class Expected>
Expected Program::ask(Request request, std::string task, Time until) {
  task_ = std::move(task);
  silence_ = {};
  last_watch_ = Clock::now();
  try {
    channel_->send(std::move(request));
    Time reached{};
    while (std::optional<Answer> answer = channel_->receive<Answer>()) {
      if (auto* expected = std::get_if<Expected>(&*answer)) {
        return std::move(*expected);
      }
      if (const auto* refusal = std::get_if<Refusal>(&*answer)) {
        fail("gave up: " + refusal->message.substr(0, kMostQuotedBytes));
      }
      const auto* progress = std::get_if<Progress>(&*answer);
      if (progress == nullptr) {
        fail(fmt::format("sent '{}' instead of '{}'",
                         std::visit([](const auto& kind) { return kind.kType; }, *answer),
                         Expected::kType));
      }
      if (progress->time > reached && progress->time <= until) {
        reached = progress->time;
        silence_ = {};
      }
    }
  } catch (const Violation& violation) {
    fail(violation.what());
  }
  fail_by_ending();
}

void Program::read_lines() {
  for (std::string& line : process_->new_lines()) {
    if (settings_.on_line) {
      settings_.on_line(line);
    }
    last_line_ = std::move(line);
  }
}

void Program::watch() {
  if (settings_.on_wait) {
    settings_.on_wait();
  }
  read_lines();
  // A process that it has started may keep the socket open. What it sent last is read first.
  if (pollfd unread{socket_.number(), POLLIN, 0}; process_->ending() && poll(&unread, 1, 0) == 0) {
    fail_by_ending();
  }
  const Clock::time_point now = Clock::now();
  silence_ += std::min<Clock::duration>(now - std::exchange(last_watch_, now), kLongestWatchGap);
  if (silence_ > patience_) {
    fail(fmt::format("has shown no progress for {:.3g} s (see --worker-timeout)",
                     std::chrono::duration<double>(patience_).count()));
  }
}

void Program::fail_by_ending() {
  process_->wait_until(Clock::now() + kTimeToExit);
  fail(process_->ending().value_or("closed its output"));
}

void Program::fail(const std::string& deed) {
  read_lines();
  process_->kill_group();
  throw RunError(fmt::format(
      "after {}, the program {} {}{}", task_, settings_.path, deed,
      last_line_.empty() ? "" : "; its last line was: " + last_line_.substr(0, kMostQuotedBytes)));
}

}  // namespace fedsim::protocol
