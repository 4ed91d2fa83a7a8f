#pragma once

#include <cstdint>

#include "bgp/rib/next_hops.hpp"
#include "bgp/rib/rib_entry.hpp"
#include "bgp/sessions/session_table.hpp"
#include "bgp/setup/call_list.hpp"
#include "bgp/setup/router_setup.hpp"

namespace fedsim {

/// The decision process, with FRR's steps.
class DecisionProcess {
 public:
  DecisionProcess(const RouterSetup& setup, const SessionTable& sessions, const NextHops& next_hops)
      : setup_(setup),
        rules_(setup.config().best_path),
        sessions_(sessions),
        next_hops_(next_hops) {}

  /// Picks the entry's best path.
  void decide(RibEntry& entry) const;
  /// The same, when only one path has come, changed or gone. It seldom needs to see the others.
  void decide_after_change(RibEntry& entry, std::uint32_t from) const;

 private:
  [[nodiscard]] bool prefers(const BgpPath& a, const BgpPath& b, std::uint32_t incumbent) const;
  [[nodiscard]] auto rank_before_med(const BgpPath& path) const;
  [[nodiscard]] std::uint32_t med_of(const BgpPath& path) const;
  [[nodiscard]] bool compares_meds(const AsPath& a, const AsPath& b) const;
  /// Leaves the best path from each neighbouring AS.
  void keep_group_winners(CallList<const BgpPath*>& paths, std::uint32_t incumbent) const;

  const RouterSetup& setup_;
  const BestPathRules& rules_;
  const SessionTable& sessions_;
  const NextHops& next_hops_;
};

}  // namespace fedsim
