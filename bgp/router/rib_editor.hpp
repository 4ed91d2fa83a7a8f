#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bgp/rib/decision.hpp"
#include "bgp/router/router_state.hpp"
#include "bgp/setup/call_list.hpp"
#include "bgp/setup/router_context.hpp"

namespace fedsim {

/// Changes a router's paths and routes during one call, and follows up all that depends on them:
/// best paths, next hops, redistribution, aggregates and forwarding.
class RibEditor {
 public:
  /// A prefix whose paths have changed, and its best path before the call.
  struct Change {
    Prefix prefix;
    BgpPath old_best;  // Blank if there was none.
  };

  RibEditor(RouterState& state, const RouterContext& context) : state_(state), context_(context) {}

  /// Adds the path, or replaces the one from the same place.
  void put(Prefix prefix, BgpPath path);
  void drop(Prefix prefix, std::uint32_t from);
  void drop_all_from(std::uint32_t neighbor);

  /// The prefix may have another route in the routing table, or another announcement.
  void touch(Prefix prefix) { touched_.push_back(prefix); }
  void touch(const Interface& interface);
  /// Looks again at the next hops of the paths from neighbours across the arc.
  void review_paths_over(ArcId arc);
  /// Looks again at everything, for a configuration that is new.
  void review_all();

  /// Works until nothing more follows, and reports the forwarding changes. Returns the addresses
  /// that have come within reach or gone out of it, in order.
  [[nodiscard]] std::vector<Address> settle();
  [[nodiscard]] const CallList<Change>& changes() const { return changes_; }

 private:
  [[nodiscard]] const RouterSetup& setup() const { return *state_.setup; }
  [[nodiscard]] DecisionProcess decision() const {
    return {setup(), state_.sessions, state_.next_hops};
  }

  [[nodiscard]] std::vector<Prefix> prefixes_from(std::uint32_t from) const;
  void note_change(Prefix prefix, RibEntry& entry);
  void decide_after_change(Prefix prefix, RibEntry& entry, std::uint32_t from);
  /// Makes the path a user of its next hop and a part of its aggregates; `detach` undoes that.
  void attach(Prefix prefix, BgpPath& path);
  void detach(Prefix prefix, const BgpPath& path);
  void tally(Prefix prefix, const BgpPath& path, int step);
  HopResolution track(Address address);
  void review_paths_if(const auto& is_affected);
  void follow_moved_hops(const std::vector<Address>& moved);

  // In rib_editor_settle.cpp.
  void set_own_path(Prefix prefix, std::uint32_t from, std::optional<BgpPath> path);
  void update_own_paths(Prefix prefix);
  void update_aggregates();
  /// Returns the tracked addresses in those prefixes that now resolve otherwise, in order.
  [[nodiscard]] std::vector<Address> resolve_again(const CallList<Prefix>& prefixes,
                                                   std::vector<Address>& flipped);
  [[nodiscard]] bool holds_destination(Prefix prefix) const;
  void update_forwarding(Prefix prefix);

  RouterState& state_;
  const RouterContext& context_;
  CallList<Change> changes_;
  CallList<Prefix> touched_;
  std::vector<std::uint32_t> stale_aggregates_;
};

}  // namespace fedsim
