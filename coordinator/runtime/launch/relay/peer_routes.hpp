#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/transport/connections.hpp"
#include "coordinator/runtime/launch/relay/relay_messages.hpp"

namespace fedsim {

/// Takes a crew's posts to other hosts. It connects to a host when it first has a post for it. If
/// that fails, as behind a firewall, the posts for that host go through the coordinator.
class PeerRoutes {
 public:
  PeerRoutes(Connections& connections, ConnectionId coordinator, std::string member_key,
             Muster muster);
  ~PeerRoutes();
  PeerRoutes(const PeerRoutes&) = delete;
  PeerRoutes& operator=(const PeerRoutes&) = delete;

  [[nodiscard]] std::uint64_t channel() const { return muster_.channel; }
  void send(std::string_view post);
  /// Takes the opening or the loss of any connection.
  void note(const ConnectionEvent& event);

 private:
  struct Route {
    ConnectionId connection{};
    bool is_open = false;
    std::vector<std::string> held;  // Until it is open.
  };

  Route& route_to(std::uint32_t site);
  void open(Route& route);
  void report(std::uint32_t site, bool is_lost, const std::string& cause);

  Connections& connections_;
  ConnectionId coordinator_;
  std::string member_key_;
  Muster muster_;
  std::map<std::uint32_t, Route> routes_;  // By site.
};

}  // namespace fedsim
