#include "coordinator/runtime/launch/crew/local_crew.hpp"

#include <utility>

#include "common/wire/codec.hpp"
#include "domain_sim/messages/post.hpp"
#include "domain_sim/worker/worker_main.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kLookPeriod{100};
constexpr std::size_t kFilesPerWorker = 5;
constexpr std::size_t kOtherFiles = 64;

}  // namespace

Received report_for(std::uint32_t worker, WorkerMessage::Content content) {
  return Received(make_post({.from = worker}, encode(WorkerMessage{worker, std::move(content)})));
}

LocalCrew::LocalCrew(std::filesystem::path program, WorkerRange range)
    : program_(std::move(program)), range_(range) {
  allow_open_files(range.count * kFilesPerWorker + kOtherFiles);
}

LocalCrew::~LocalCrew() {
  std::uint32_t worker = range_.first;
  for (Member& member : members_) {
    if (member.process) {
      member.process->kill();
    } else {
      socket_of(worker).send(make_post({worker, PostKind::kDismissal}, {}));
    }
    ++worker;
  }
  for (Member& member : members_) {
    member.thread = {};
  }
}

bool LocalCrew::start_next() {
  if (members_.size() == range_.count) {
    return false;
  }
  const auto worker = static_cast<std::uint32_t>(range_.first + members_.size());
  Member& member = members_.emplace_back();
  if (program_.empty()) {
    member.thread = std::jthread(serve_as_worker, endpoint_, worker, ErrandRunner());
  } else {
    member.process.emplace(program_, std::vector<std::string>{"worker", "--connect", endpoint_,
                                                              "--number", std::to_string(worker)});
  }
  return true;
}

void LocalCrew::send(std::string post) {
  Socket& socket = socket_of(label_of(post).to);
  socket.send(std::move(post));
}

Socket& LocalCrew::socket_of(std::uint32_t worker) {
  std::optional<Socket>& socket = members_.at(worker - range_.first).socket;
  if (!socket) {
    // Connecting sooner, to a worker that does not listen yet, would mean waiting for a retry.
    socket = transport_.connect(worker_endpoint(endpoint_, worker));
  }
  return *socket;
}

std::optional<Received> LocalCrew::receive(std::chrono::milliseconds timeout) {
  if (const auto now = std::chrono::steady_clock::now(); now >= next_look_) {
    next_look_ = now + kLookPeriod;
    for (std::uint32_t at = 0; at < members_.size(); ++at) {
      look_after(range_.first + at);
    }
  }
  if (auto post = leaving_.empty() ? inbox_.receive(timeout) : std::nullopt) {
    const PostLabel label = label_of(post->bytes());
    if (range_.holds(label.to)) {
      send(std::string(post->bytes()));
    } else {
      if (label.to == kToCoordinator) {
        read_output(label.from);  // This report may be its last.
      }
      leaving_.push_back(std::move(*post));
    }
  }
  if (leaving_.empty()) {
    return std::nullopt;
  }
  Received next = std::move(leaving_.front());
  leaving_.pop_front();
  return next;
}

void LocalCrew::look_after(std::uint32_t worker) {
  Member& member = members_[worker - range_.first];
  if (!member.process || member.has_ended) {
    return;
  }
  const auto ending = member.process->ending();
  read_output(worker);
  member.has_ended = ending.has_value();
  // One that ends of its own accord has said why, and its words may still be on their way.
  if (ending && member.process->exit_status() != 0) {
    leaving_.push_back(report_for(worker, Death{*ending}));
  }
}

void LocalCrew::read_output(std::uint32_t worker) {
  if (auto& process = members_.at(worker - range_.first).process) {
    for (std::string& line : process->new_lines()) {
      leaving_.push_back(report_for(worker, LogLine{std::move(line)}));
    }
  }
}

}  // namespace fedsim
