#include "bgp/record/dispute_finder.hpp"

#include <algorithm>
#include <set>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

/// Two rounds between two routes.
constexpr std::uint64_t kRelapsesOfADispute = 4;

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

bool DisputeFinder::Relapses::go_on(Time now) const {
  return count >= kRelapsesOfADispute && now - last <= 2 * longest_gap;
}

void DisputeFinder::add(const ChangeRecord& change) {
  if (change.informant == kNoNode) {
    routes_seen_.erase(change.prefix);
    relapses_.erase(change.prefix);
    return;
  }
  const std::uint64_t choice = scramble(change.fingerprint + scramble(index(change.router) + 1));
  if (!routes_seen_[change.prefix].insert(choice)) {
    Relapses& relapses = relapses_[change.prefix][{change.router, change.informant}];
    if (relapses.count++ > 0) {
      relapses.longest_gap = std::max(relapses.longest_gap, change.at - relapses.last);
    }
    relapses.last = change.at;
  } else if (const auto found = relapses_.find(change.prefix); found != relapses_.end()) {
    auto& all = found->second;
    all.erase(all.lower_bound({change.router, NodeId{}}),
              all.upper_bound({change.router, kNoNode}));
  }
}

std::vector<Dispute> DisputeFinder::disputes(Time now) const {
  std::vector<Dispute> found;
  for (const auto& [prefix, all] : relapses_) {
    std::vector<RouterAndInformant> influences;
    for (const auto& [pair, relapses] : all) {
      if (relapses.go_on(now)) {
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
