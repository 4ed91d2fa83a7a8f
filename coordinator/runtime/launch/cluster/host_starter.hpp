#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "common/process/child_process.hpp"
#include "common/transport/connections.hpp"
#include "coordinator/runtime/launch/cluster/cluster_settings.hpp"
#include "coordinator/runtime/launch/placement/placement.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// Gets a relay started on each host: by ssh, by srun, or by telling the user how.
class HostStarter {
 public:
  /// Makes `connections` listen where the hosts can reach it.
  HostStarter(const ClusterSettings& settings, std::size_t workers, const RunKey& key,
              Connections& connections);
  /// Gives ssh and srun a moment to end by themselves.
  ~HostStarter();

  /// Whether these are all the hosts that were asked for. Throws RunError once they cannot come.
  [[nodiscard]] bool is_complete(const std::vector<HostOffer>& joined);
  /// Shows what ssh and srun have printed.
  void pass_on_output();
  /// Ends the ssh of a host that is lost.
  void give_up(const std::string& host);

 private:
  struct Launcher {
    Launcher(std::string whose, const std::vector<std::string>& words, const RunKey& key);
    /// Adds to `lines`, and keeps only the latest.
    void read();
    /// For the end of a sentence.
    [[nodiscard]] std::string last_words() const;

    std::string host;  // Empty for srun, which stands for all.
    ChildProcess process;
    std::string endpoint;
    std::vector<std::string> lines;
    std::size_t shown_lines = 0;
  };

  void start_over_ssh(const RunKey& key, Connections& connections);
  void check_launcher(Launcher& launcher, bool is_late);
  void show_lines(Launcher& launcher) const;

  const ClusterSettings& settings_;
  Messages messages_;
  std::size_t workers_;
  std::string endpoint_;  // Unless each host has its own.
  std::optional<KeyFile> key_file_;
  std::deque<Launcher> launchers_;
  std::chrono::milliseconds timeout_;
  /// A job may wait in Slurm's queue for any time, so the clock may start only with its first host.
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  bool has_started_ = false;
};

}  // namespace fedsim
