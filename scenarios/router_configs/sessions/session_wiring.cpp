#include "scenarios/router_configs/sessions/session_wiring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/router_configs/parse/peer_choices.hpp"

namespace fedsim {
namespace {

bool is_confederate(const RouterConfig& router, AsNumber as) {
  return router.confederation != 0 && std::ranges::count(router.confederation_peers, as) > 0;
}

AsNumber as_in_open(const SessionEnd& end, const SessionEnd& other) {
  const RouterConfig& router = end.router;
  const AsNumber remote =
      end.terms.takes_any_external_as ? other.router.as_number : end.neighbor.remote_as;
  if (end.neighbor.settings->local_as != 0) {
    return end.neighbor.settings->local_as;
  }
  const bool is_inside = remote == router.as_number || is_confederate(router, remote);
  return router.confederation == 0 || is_inside ? router.as_number : router.confederation;
}

/// Whether its connections come from the address that the other end expects.
bool dials_from(const SessionEnd& end, Address expected) {
  if (end.terms.source) {
    return *end.terms.source == expected;
  }
  if (const Interface* const interface = interface_toward(end.router, end.neighbor.address)) {
    return interface->address == expected;
  }
  // The source is that of whichever link the route takes.
  return std::ranges::any_of(end.router.interfaces, [&](const Interface& interface) {
    return interface.address == expected && interface.arc != kNoArc;
  });
}

/// What one end alone has against the session.
std::string objection_of(const SessionEnd& end, const SessionEnd& other, AsNumber offered_as,
                         const NetworkIndex& network) {
  const NeighborSettings& settings = *end.neighbor.settings;
  const bool is_internal = offered_as == end.router.as_number;
  if (end.terms.takes_any_external_as ? is_internal : offered_as != end.neighbor.remote_as) {
    return fmt::format("expects {}, but the other end is in AS {}",
                       end.terms.takes_any_external_as
                           ? "an external AS"
                           : fmt::format("AS {}", end.neighbor.remote_as),
                       offered_as);
  }
  if (is_internal) {
    return end.router.router_id == other.router.router_id ? "has the router id of the other end"
                                                          : "";
  }
  if (interface_toward(end.router, end.neighbor.address) != nullptr) {
    return "";
  }
  if (settings.ebgp_hops == 1 && settings.checks_connected &&
      !is_confederate(end.router, offered_as)) {
    return "shares no subnet with its external neighbor, and has no 'ebgp-multihop'";
  }
  if (settings.ebgp_hops < 255 && !network.is_within(end.node, other.node, settings.ebgp_hops)) {
    return fmt::format("has a TTL of {}, which does not reach the other end", settings.ebgp_hops);
  }
  return "";
}

bool have_same_password(const std::string& a, const std::string& b) {
  return a == b || (!a.empty() && !b.empty() && (a == kHiddenPassword || b == kHiddenPassword));
}

}  // namespace

SessionMatcher::SessionMatcher(std::span<const RouterConfig* const> routers,
                               const NetworkIndex& network)
    : routers_(routers), network_(network) {
  for (std::size_t router = 0; router < routers.size(); ++router) {
    const std::vector<NeighborConfig>& neighbors = routers[router]->neighbors;
    for (std::uint32_t place = 0; place < neighbors.size(); ++place) {
      if (neighbors[place].peer == kNoNode && !neighbors[place].is_replayed) {
        free_[{id_at<NodeId>(router), neighbors[place].address}] = place;
      }
    }
  }
}

Address SessionMatcher::address_at(NeighborPlace end) const {
  return routers_[index(end.router)]->neighbors[end.place].address;
}

bool SessionMatcher::is_free(NeighborPlace end) const {
  return free_.contains({end.router, address_at(end)});
}

std::optional<NeighborPlace> SessionMatcher::take_other_end(NeighborPlace near, Address source) {
  for (const NodeId owner : network_.owners(address_at(near))) {
    auto far = free_.find({owner, source});
    if (source == Address{}) {
      far = free_.lower_bound({owner, source});
      while (far != free_.end() && far->first.first == owner &&
             !network_.owns(near.router, far->first.second)) {
        ++far;
      }
    }
    if (owner != near.router && far != free_.end() && far->first.first == owner &&
        network_.owns(near.router, far->first.second)) {
      const NeighborPlace found{owner, far->second};
      free_.erase(far);
      free_.erase({near.router, address_at(near)});
      return found;
    }
  }
  return std::nullopt;
}

void SessionMatcher::match(std::span<const NeighborPlace> ends,
                           const std::function<void(NeighborPlace, NeighborPlace)>& on_pair) {
  // Two routers may have several sessions, so the ends that know their source choose first.
  for (const bool takes_any : {false, true}) {
    for (const NeighborPlace near : ends) {
      if (!is_free(near)) {
        continue;
      }
      const RouterConfig& router = *routers_[index(near.router)];
      const Address source =
          takes_any ? Address{} : evident_source(router, router.neighbors[near.place]);
      const auto far =
          takes_any || source != Address{} ? take_other_end(near, source) : std::nullopt;
      if (far) {
        on_pair(near, *far);
      }
    }
  }
}

std::string SessionMatcher::explain(NeighborPlace near) const {
  if (network_.owns(near.router, address_at(near))) {
    return "it is this router's own address";
  }
  return network_.owners(address_at(near)).empty()
             ? "no router has that address"
             : "the router with that address has no neighbor line for this one";
}

const Interface* interface_toward(const RouterConfig& router, Address address) {
  const Interface* best = nullptr;
  for (const Interface& interface : router.interfaces) {
    if (interface.far_address == address) {
      return &interface;
    }
    if (!interface.is_loopback && interface.subnet().contains(address) &&
        (best == nullptr || interface.length > best->length)) {
      best = &interface;
    }
  }
  return best;
}

Address evident_source(const RouterConfig& router, const NeighborConfig& end) {
  if (end.local_address != Address{}) {
    return end.local_address;
  }
  const Interface* const interface = interface_toward(router, end.address);
  return interface == nullptr ? Address{} : interface->address;
}

void wire_session_end(const RouterConfig& router, NeighborConfig& end, NeighborPlace far,
                      Address local_address) {
  const auto link = std::ranges::find_if(router.interfaces, [&](const Interface& interface) {
    return interface.far_address == end.address && interface.address == local_address;
  });
  end.peer = far.router;
  end.place_at_peer = far.place;
  end.local_address = local_address;
  end.arc = link == router.interfaces.end() ? kNoArc : link->arc;
}

SessionVerdict judge_session(const SessionEnd& near, const SessionEnd& far, bool near_would_dial,
                             const NetworkIndex& network) {
  SessionVerdict verdict{"", near_would_dial, as_in_open(near, far), as_in_open(far, near)};
  const bool near_can =
      !near.neighbor.settings->is_passive && dials_from(near, far.neighbor.address);
  const bool far_can = !far.neighbor.settings->is_passive && dials_from(far, near.neighbor.address);
  if (near_can != far_can) {
    verdict.near_dials = near_can;
  }
  const std::string near_objection = objection_of(near, far, verdict.far_as, network);
  const std::string far_objection = objection_of(far, near, verdict.near_as, network);
  const std::string far_place =
      far.terms.place.file.empty() ? "" : ", at " + far.terms.place.text() + ",";
  if (!near_objection.empty()) {
    verdict.obstacle = "this router " + near_objection;
  } else if (!far_objection.empty()) {
    verdict.obstacle = fmt::format("that router{} {}", far_place, far_objection);
  } else if (near.neighbor.settings->is_passive && far.neighbor.settings->is_passive) {
    verdict.obstacle = "both ends are passive";
  } else if (!near_can && !far_can) {
    verdict.obstacle = "no end dials from the address that the other expects; see 'update-source'";
  } else if (!have_same_password(near.terms.password, far.terms.password)) {
    verdict.obstacle = "the passwords differ";
  }
  return verdict;
}

void agree_on_session(NeighborConfig& near, NeighborConfig& far, const SessionVerdict& verdict) {
  near.remote_as = verdict.far_as;
  far.remote_as = verdict.near_as;
  near.dials = verdict.near_dials;
  far.dials = !verdict.near_dials;
}

std::string no_session_with(const NeighborConfig& end, const std::string& reason) {
  return fmt::format("no session with {}: {}", format_address(end.address), reason);
}

}  // namespace fedsim
