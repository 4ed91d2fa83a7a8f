#pragma once

#include <array>
#include <optional>

#include "common/process/child_process.hpp"
#include "domain_sim/addons/live/base/live_news.hpp"
#include "domain_sim/addons/live/base/poller.hpp"
#include "domain_sim/addons/live/programs/keeper.hpp"
#include "scenarios/model/program_spec.hpp"

namespace fedsim {

/// One program of the scenario, from before its start until it and its children are gone.
class LiveProgram {
 public:
  /// Starts its keeper alone. It adds its output and its ending to `news`, by the clock `now`.
  LiveProgram(std::uint32_t number, const ProgramSpec& spec, Poller& poller, LiveNews& news,
              const Time& now);
  /// Kills what is left.
  ~LiveProgram();
  LiveProgram(const LiveProgram&) = delete;
  LiveProgram& operator=(const LiveProgram&) = delete;

  [[nodiscard]] std::uint32_t number() const { return ending_.program; }
  [[nodiscard]] const ProgramSpec& spec() const { return spec_; }
  [[nodiscard]] pid_t keeper() const { return keeper_->id(); }
  [[nodiscard]] bool is_ready() const { return stage_ != Stage::kPreparing; }
  [[nodiscard]] bool is_gone() const { return stage_ == Stage::kGone; }

  void start(std::vector<std::string> variables);
  void ask_to_end();

 private:
  enum class Stage : std::uint8_t { kPreparing, kWaiting, kRunning, kEnding, kGone };

  void hear_keeper();
  void note_status(int wait_status);
  /// Returns whether there was any.
  bool read_output(bool is_errors);

  const ProgramSpec& spec_;
  std::string path_;
  Poller& poller_;
  LiveNews& news_;
  const Time& now_;
  Stage stage_ = Stage::kPreparing;
  ProgramEnding ending_;
  std::optional<ChildProcess> keeper_;
  WatchedDescriptor channel_;
  std::array<WatchedDescriptor, 2> outputs_;
  std::array<std::uint64_t, 2> output_bytes_{};
};

}  // namespace fedsim
