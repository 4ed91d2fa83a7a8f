#include "coordinator/runtime/launch/relay/peer_routes.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/messages/post.hpp"

namespace fedsim {

PeerRoutes::PeerRoutes(Connections& connections, ConnectionId coordinator, std::string member_key,
                       Muster muster)
    : connections_(connections),
      coordinator_(coordinator),
      member_key_(std::move(member_key)),
      muster_(std::move(muster)) {}

PeerRoutes::~PeerRoutes() {
  for (const auto& [site, route] : routes_) {
    if (route.connection != coordinator_) {
      connections_.close(route.connection);
    }
  }
}

void PeerRoutes::send(std::string_view post) {
  const std::uint32_t worker = label_of(post).to;
  if (worker == kToCoordinator) {
    connections_.send(coordinator_, channel(), post);
    return;
  }
  const auto site = std::ranges::find_if(
      muster_.sites, [worker](const Muster::Site& each) { return each.workers.holds(worker); });
  Route& route = route_to(static_cast<std::uint32_t>(site - muster_.sites.begin()));
  if (route.is_open) {
    connections_.send(route.connection, channel(), post);
  } else {
    route.held.emplace_back(post);
  }
}

PeerRoutes::Route& PeerRoutes::route_to(std::uint32_t site) {
  const auto [entry, is_new] = routes_.try_emplace(site);
  if (is_new) {
    const RelayAddress& own = muster_.sites[muster_.own_site].relay;
    const RelayAddress& other = muster_.sites.at(site).relay;
    if (is_loopback(other.address.host) && other.machine != own.machine) {
      report(site, false, "it listens on its loopback address only");
      entry->second = {coordinator_, true};
    } else {
      entry->second.connection = connections_.connect(other.address, member_key_);
    }
  }
  return entry->second;
}

void PeerRoutes::note(const ConnectionEvent& event) {
  for (auto& [site, route] : routes_) {
    if (route.connection != event.connection) {
      continue;
    }
    if (event.kind == ConnectionEvent::Kind::kLost) {
      report(site, route.is_open, event.bytes);
      route.connection = route.is_open ? route.connection : coordinator_;
    }
    open(route);
  }
}

void PeerRoutes::open(Route& route) {
  route.is_open = true;
  for (const std::string& post : std::exchange(route.held, {})) {
    connections_.send(route.connection, channel(), post);
  }
}

void PeerRoutes::report(std::uint32_t site, bool is_lost, const std::string& cause) {
  connections_.send(coordinator_, kControlChannel,
                    encode_relay_message(PeerTrouble{channel(), site, is_lost, cause}));
}

}  // namespace fedsim
