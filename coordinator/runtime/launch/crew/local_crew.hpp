#pragma once

#include <deque>
#include <filesystem>
#include <thread>

#include "common/process/child_process.hpp"
#include "coordinator/runtime/launch/crew/crew.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

/// The workers on this machine. It reports for them what they print, and their deaths.
class LocalCrew : public Crew {
 public:
  /// With an empty program, the workers are threads of this process.
  LocalCrew(std::filesystem::path program, WorkerRange range);
  ~LocalCrew() override;

  /// Starts one more worker. Returns false once all have been started.
  bool start_next();

  void send(std::string post) override;
  [[nodiscard]] std::optional<Received> receive(std::chrono::milliseconds timeout) override;
  [[nodiscard]] const Socket& inbox() const { return inbox_; }

 private:
  struct Member {
    std::optional<ChildProcess> process;
    std::jthread thread;
    std::optional<Socket> socket;
    bool has_ended = false;
  };

  Socket& socket_of(std::uint32_t worker);
  void look_after(std::uint32_t worker);
  void read_output(std::uint32_t worker);

  std::filesystem::path program_;
  WorkerRange range_;
  std::string endpoint_ = private_endpoint();
  Transport transport_;
  Socket inbox_ = transport_.listen(endpoint_);
  std::deque<Member> members_;
  std::deque<Received> leaving_;
  std::chrono::steady_clock::time_point next_look_;
};

/// A post for the coordinator, in a worker's name.
[[nodiscard]] Received report_for(std::uint32_t worker, WorkerMessage::Content content);

}  // namespace fedsim
