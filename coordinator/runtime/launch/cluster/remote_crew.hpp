#pragma once

#include <deque>
#include <vector>

#include "coordinator/runtime/launch/cluster/host_roster.hpp"
#include "coordinator/runtime/launch/crew/crew.hpp"

namespace fedsim {

/// The workers that the relays of a cluster run. A host's loss comes as the death of its workers.
class RemoteCrew : public Crew {
 public:
  /// The placement's offers are the roster's members.
  RemoteCrew(HostRoster& roster, Placement placement, std::uint64_t channel);
  ~RemoteCrew() override;

  void send(std::string post) override;
  [[nodiscard]] std::optional<Received> receive(std::chrono::milliseconds timeout) override;

 private:
  void take(std::size_t site, ConnectionEvent event);
  void take(std::size_t site, const PeerTrouble& trouble);
  void report_for_all(std::size_t site, const WorkerMessage::Content& content);

  HostRoster& roster_;
  Placement placement_;
  std::uint64_t channel_;
  std::vector<ConnectionId> connections_;  // By site.
  std::deque<Received> leaving_;
  bool has_warned_of_detour_ = false;
};

}  // namespace fedsim
