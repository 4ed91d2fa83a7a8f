#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "bgp/record/fingerprint_set.hpp"
#include "bgp/record/route_records.hpp"

namespace fedsim {

struct Dispute {
  Prefix prefix;
  std::vector<NodeId> routers;  // In order.

  friend bool operator==(const Dispute&, const Dispute&) = default;
  void serialize(auto& archive) { archive(prefix, routers); }
};

/// Finds rings of routers, each of which keeps driving the next back to routes that it had before.
///
/// Path exploration is no such ring, since it keeps coming to new routes. Nor is flapping that has
/// a cause outside the routers' updates, since each such cause starts the prefix's history afresh.
class DisputeFinder {
 public:
  /// Takes the changes of all routers, in order of time.
  void add(const ChangeRecord& change);
  /// Those that are going on, in order of prefix.
  [[nodiscard]] std::vector<Dispute> disputes(Time now) const;

  void serialize(auto& archive) { archive(histories_); }

 private:
  /// All routers' changes for a prefix.
  struct Changes {
    std::uint64_t to_new_routes = 0;
    std::uint64_t to_old_routes = 0;

    void serialize(auto& archive) { archive(to_new_routes, to_old_routes); }
  };

  /// How one informant has sent one router back to earlier routes, since it last had a new one.
  struct Relapses {
    Changes changes_before;
    std::uint64_t count = 0;
    Time last{};
    Time longest_gap{};

    [[nodiscard]] bool persist(Changes changes, Time now) const;
    void serialize(auto& archive) { archive(changes_before, count, last, longest_gap); }
  };

  struct History {
    FingerprintSet routes;  // Each with its router.
    Changes changes;
    std::map<std::pair<NodeId, NodeId>, Relapses> relapses;  // By router and informant.

    void serialize(auto& archive) { archive(routes, changes, relapses); }
  };

  std::map<Prefix, History> histories_;
};

}  // namespace fedsim
