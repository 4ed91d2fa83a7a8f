#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "coordinator/runtime/launch/cluster/cluster_settings.hpp"
#include "coordinator/runtime/launch/crew/crew.hpp"
#include "coordinator/runtime/launch/placement/placement.hpp"

namespace fedsim {

class HostRoster;

/// The hosts of a command, each with a relay that stays until the command ends. So one crew can
/// follow another without a new login, a new allocation, or help from the user.
class Cluster {
 public:
  /// Starts nothing yet.
  explicit Cluster(ClusterSettings settings);
  ~Cluster();

  [[nodiscard]] LaunchWay way() const { return settings_.way; }
  /// What `gather` is likely to give, as far as one can tell without starting anything.
  [[nodiscard]] std::vector<HostOffer> expected_hosts(std::size_t wanted_workers) const;
  /// The first call starts the hosts and waits for them. Each call returns those that are left.
  /// Throws RunError if they cannot be started, or if none is left.
  [[nodiscard]] std::vector<HostOffer> gather(std::size_t wanted_workers);
  /// Starts the workers of a placement on what `gather` last gave. One crew may live at a time.
  [[nodiscard]] std::unique_ptr<Crew> muster(const Placement& placement);
  /// Notes that a worker has died or hung there. `gather` gives up a host where that keeps
  /// happening, unless it is the last.
  void blame(const std::string& host) { ++lost_workers_[host]; }

 private:
  void drop_faulty_hosts();

  ClusterSettings settings_;
  std::unique_ptr<HostRoster> roster_;
  std::uint64_t crews_ = 0;
  std::map<std::string, unsigned> lost_workers_;  // By host.
};

}  // namespace fedsim
