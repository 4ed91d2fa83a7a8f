#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "bgp/router/table_entry.hpp"
#include "bgp/setup/router_context.hpp"
#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

/// One end of a session, as it was configured at the moment.
struct Peering {
  NodeId peer = kNoNode;
  Address address{};
  Address local_address{};
  AsNumber remote_as = 0;
  AsNumber local_as = 0;

  [[nodiscard]] static Peering of(const RouterConfig& config, std::uint32_t neighbor) {
    const NeighborConfig& end = config.neighbors[neighbor];
    const AsNumber shown_as = end.settings->local_as;
    return {end.peer, end.address, end.local_address, end.remote_as,
            shown_as != 0 ? shown_as : config.as_number};
  }

  void serialize(auto& archive) { archive(peer, address, local_address, remote_as, local_as); }
};

struct SessionTurn {
  SessionChange::Cause cause = SessionChange::Cause::kEstablished;
  bool was_up = false;

  [[nodiscard]] bool is_up() const { return cause == SessionChange::Cause::kEstablished; }
  void serialize(auto& archive) { archive(cause, was_up); }
};

/// An update from a neighbour, or a change of the session with it.
struct SessionRecord {
  Time at{};
  NodeId router{};
  Peering peering;
  std::variant<UpdateMessage, SessionTurn> news;

  void serialize(auto& archive) { archive(at, router, peering, news); }
};

/// A change of a best route, cut down to what the search for disputes needs.
struct ChangeRecord {
  Time at{};
  NodeId router{};
  /// The router whose update for the prefix caused it. None for every other cause: an order, a
  /// timer, a lost session or a replay.
  NodeId informant = kNoNode;
  Prefix prefix;
  std::uint64_t fingerprint = 0;  // Of the new route.

  void serialize(auto& archive) { archive(at, router, informant, prefix, fingerprint); }
};

/// A router's whole table at one moment.
struct TableView {
  Time at{};
  NodeId router{};
  TakeView::Form form = TakeView::Form::kText;
  std::uint64_t version = 0;  // How often a best route has changed.
  Address router_id{};
  AsNumber as_number = 0;
  std::uint32_t default_local_preference = 0;
  std::vector<Peering> neighbors;
  std::vector<TableEntry> entries;  // In order of prefix.

  void serialize(auto& archive) {
    archive(at, router, form, version, router_id, as_number, default_local_preference, neighbors,
            entries);
  }
};

struct FinalRoute {
  NodeId router{};
  TableEntry entry;

  void serialize(auto& archive) { archive(router, entry); }
};

/// A session that is down at the end of the run because the neighbour named another AS.
struct RefusedSession {
  NodeId router{};
  Peering peering;

  void serialize(auto& archive) { archive(router, peering); }
};

}  // namespace fedsim
