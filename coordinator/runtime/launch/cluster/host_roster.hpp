#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "coordinator/runtime/launch/cluster/host_starter.hpp"
#include "coordinator/runtime/launch/cluster/switchboard.hpp"
#include "coordinator/runtime/launch/relay/relay_messages.hpp"

namespace fedsim {

/// The relays that are connected to the coordinator. It makes the keys, lets relays in, and strikes
/// out those that are lost. At its end it sends them home.
class HostRoster {
 public:
  struct Member {
    ConnectionId connection{};
    HostOffer offer;
    RelayAddress relay;
  };

  HostRoster(const ClusterSettings& settings, std::size_t workers);
  ~HostRoster();

  /// Waits until all that were asked for are there. Throws RunError.
  void await_hosts();
  /// Reads all news, while there is no crew.
  void catch_up();
  /// In the order of the host file, or else of their names.
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }

  /// Returns the next event if it concerns a member: a post, a PeerTrouble, kBusy or kLost.
  [[nodiscard]] std::optional<ConnectionEvent> next_event(std::chrono::milliseconds timeout);
  void send(ConnectionId member, std::uint64_t channel, std::string message);
  void tell(ConnectionId member, const RelayMessage& message);
  void drop(ConnectionId member, const std::string& reason);

 private:
  std::optional<ConnectionEvent> sort_out(ConnectionEvent event);
  void greet(const ConnectionEvent& greeting);
  void enlist(ConnectionId connection, const Enlist& host);
  void strike_out(ConnectionId member);
  [[nodiscard]] const Member* find(ConnectionId connection) const;

  const ClusterSettings& settings_;
  std::optional<HostStarter> starter_;
  std::optional<Switchboard> switchboard_;
  std::set<ConnectionId> greeted_;  // With the right version.
  std::vector<Member> members_;
  std::chrono::steady_clock::time_point next_output_;
  bool has_started_ = false;
};

}  // namespace fedsim
