#include "bgp/record/dispute_finder.hpp"

#include <algorithm>
#include <set>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

/// Two rounds between two routes.
constexpr std::uint64_t kRelapsesOfADispute = 4;
/// Waves of exploration repeat old routes too, but bring new ones elsewhere at the same time.
constexpr std::uint64_t kOldRoutesPerNewOne = 4;

/// Strips away the routers that only follow, or only lead, until rings are left.
std::vector<NodeId> routers_on_rings(std::vector<std::pair<NodeId, NodeId>> influences) {
  for (;;) {
    std::set<NodeId> followers;
    std::set<NodeId> leaders;
    for (const auto& [follower, leader] : influences) {
      followers.insert(follower);
      leaders.insert(leader);
    }
    if (followers == leaders) {
      return {followers.begin(), followers.end()};
    }
    std::erase_if(influences, [&](const auto& influence) {
      return !leaders.contains(influence.first) || !followers.contains(influence.second);
    });
  }
}

}  // namespace

bool DisputeFinder::Relapses::persist(Changes changes, Time now) const {
  return count >= kRelapsesOfADispute && now - last <= 2 * longest_gap &&
         changes.to_old_routes - changes_before.to_old_routes >=
             kOldRoutesPerNewOne * (changes.to_new_routes - changes_before.to_new_routes);
}

void DisputeFinder::add(const ChangeRecord& change) {
  if (change.informant == kNoNode) {
    histories_.erase(change.prefix);
    return;
  }
  auto& [routes, changes, all] = histories_[change.prefix];
  if (routes.insert(scramble(change.fingerprint + scramble(index(change.router) + 1)))) {
    ++changes.to_new_routes;
    all.erase(all.lower_bound({change.router, NodeId{}}),
              all.upper_bound({change.router, kNoNode}));
    return;
  }
  Relapses& relapses = all[{change.router, change.informant}];
  if (relapses.count++ == 0) {
    relapses.changes_before = changes;
  } else {
    relapses.longest_gap = std::max(relapses.longest_gap, change.at - relapses.last);
  }
  relapses.last = change.at;
  ++changes.to_old_routes;
}

std::vector<Dispute> DisputeFinder::disputes(Time now) const {
  std::vector<Dispute> found;
  for (const auto& [prefix, history] : histories_) {
    std::vector<std::pair<NodeId, NodeId>> influences;
    for (const auto& [pair, relapses] : history.relapses) {
      if (relapses.persist(history.changes, now)) {
        influences.push_back(pair);
      }
    }
    if (auto routers = routers_on_rings(std::move(influences)); !routers.empty()) {
      found.push_back({prefix, std::move(routers)});
    }
  }
  return found;
}

}  // namespace fedsim
