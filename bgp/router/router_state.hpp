#pragma once

#include <map>
#include <memory>
#include <vector>

#include "bgp/rib/aggregate_tally.hpp"
#include "bgp/rib/flap_damper.hpp"
#include "bgp/rib/rib_entry.hpp"
#include "bgp/rules/default_conditions.hpp"
#include "bgp/sessions/session_table.hpp"
#include "bgp/setup/router_setup.hpp"
#include "bgp/table/route_lookup.hpp"
#include "bgp/updates/processing_queue.hpp"
#include "bgp/updates/update_sender.hpp"
#include "common/containers/lazy_box.hpp"

namespace fedsim {

class WireReader;
class WireWriter;

/// Throws RunError unless a router can be set up from it.
void check_saved_config(const RouterConfig* config);

/// All that a router keeps from one call to the next. It is a plain value.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a flat_map allocates nothing.
struct RouterState {
  std::shared_ptr<const RouterSetup> setup;
  bool is_on = false;
  /// The last word of Originate on each prefix. It overrules the configuration.
  std::map<Prefix, bool> announcements;

  SessionTable sessions;
  ProcessingQueue queue;
  /// Before inbound policy, for soft reconfiguration and for replayed neighbours.
  std::map<NeighborPrefix, SharedAttributes> received;
  LazyBox<FlapDamper> damper;
  BgpRib rib;
  HeldUpdates held;

  InteriorView interior;
  NextHops next_hops;
  PrefixMap<ArcId> forwarding;  // As the owner has been told.

  // These follow from the setup and the RIB.
  std::vector<AggregateTally> tallies;  // By aggregate.
  DefaultConditions default_conditions;

  [[nodiscard]] RouteLookup routes() const { return {*setup, interior, rib}; }
  /// Whether the router has a way to the neighbour that a session may use.
  [[nodiscard]] bool can_reach(std::uint32_t neighbor) const;
  /// Works out `tallies` and `default_conditions` afresh.
  void recount();

  /// All but `setup`, which must be there before a load.
  void save(WireWriter& archive) const;
  /// Throws RunError if the parts do not fit together.
  void load(WireReader& archive);
};

}  // namespace fedsim
