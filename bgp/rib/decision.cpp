#include "bgp/rib/decision.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "bgp/policy/as_paths.hpp"

namespace fedsim {

auto DecisionProcess::rank_before_med(const BgpPath& path) const {
  const AsPathLength length = measure_as_path(path.attributes->as_path);
  const std::size_t hops = length.outside + (rules_.counts_confed_path ? length.inside : 0);
  // Less is better, hence the complements.
  return std::tuple(~path.weight,
                    ~path.attributes->local_preference.value_or(rules_.default_local_preference),
                    !path.is_own(), rules_.ignores_as_path ? 0 : hops, path.attributes->origin);
}

std::uint32_t DecisionProcess::med_of(const BgpPath& path) const {
  return path.attributes->med.value_or(rules_.missing_med_is_worst ? ~0U : 0);
}

bool DecisionProcess::compares_meds(const AsPath& a, const AsPath& b) const {
  // FRR takes any two paths from within the AS or confederation, whatever `compares_confed_med` is.
  return rules_.always_compares_med ||
         (measure_as_path(a).outside == 0 && measure_as_path(b).outside == 0) ||
         (neighboring_as(a) != 0 && neighboring_as(a) == neighboring_as(b)) ||
         (neighboring_member_as(a) != 0 && neighboring_member_as(a) == neighboring_member_as(b));
}

bool DecisionProcess::prefers(const BgpPath& a, const BgpPath& b, std::uint32_t incumbent) const {
  if (const auto order = rank_before_med(a) <=> rank_before_med(b); std::is_neq(order)) {
    return std::is_lt(order);
  }
  if (med_of(a) != med_of(b) && compares_meds(a.attributes->as_path, b.attributes->as_path)) {
    return med_of(a) < med_of(b);
  }
  if (a.is_own()) {
    return a.from < b.from;
  }
  const auto rank_after_med = [&](const BgpPath& path) {
    const PeerKind kind = setup_.group_of(path.from).kind;
    const bool stays =
        kind == PeerKind::kExternal && !rules_.compares_router_id && path.from == incumbent;
    const Address originator = path.attributes->originator;
    return std::tuple(kind, path.is_tracked ? resolution_of(next_hops_, path.next_hop).cost : 0,
                      !stays, originator != Address{} ? originator : sessions_[path.from].peer_id,
                      path.attributes->cluster_list.size(), setup_.neighbor(path.from).address,
                      path.from);
  };
  return rank_after_med(a) < rank_after_med(b);
}

void DecisionProcess::keep_group_winners(CallList<const BgpPath*>& paths,
                                         std::uint32_t incumbent) const {
  std::map<std::pair<AsNumber, AsNumber>, std::size_t> places;
  CallList<const BgpPath*> winners;
  for (const BgpPath* path : paths) {
    const AsPath& as_path = path->attributes->as_path;
    const AsNumber outside = neighboring_as(as_path);
    const auto [group, is_new] = places.try_emplace(
        {outside, outside == 0 ? neighboring_member_as(as_path) : 0}, winners.size());
    if (is_new) {
      winners.push_back(path);
    } else if (prefers(*path, *winners[group->second], incumbent)) {
      winners[group->second] = path;
    }
  }
  paths = winners;
}

void DecisionProcess::decide(RibEntry& entry) const {
  CallList<const BgpPath*> paths;
  paths.reserve(entry.paths.size());
  entry.has_mixed_meds = false;
  for (const BgpPath& path : entry.paths) {
    if (path.is_usable()) {
      paths.push_back(&path);
      entry.has_mixed_meds |= !rules_.always_compares_med && med_of(path) != med_of(*paths.front());
    }
  }
  if (entry.has_mixed_meds) {
    // The order now matters, and routers start from the newest path.
    std::ranges::stable_sort(std::span(paths.data(), paths.size()), std::greater{},
                             &BgpPath::since);
    if (rules_.has_deterministic_med) {
      keep_group_winners(paths, entry.best_from);
    }
  }
  const BgpPath* best = nullptr;
  for (const BgpPath* path : paths) {
    if (best == nullptr || prefers(*path, *best, entry.best_from)) {
      best = path;
    }
  }
  entry.best_from = best != nullptr ? best->from : BgpPath::kNowhere;
}

void DecisionProcess::decide_after_change(RibEntry& entry, std::uint32_t from) const {
  if (from == entry.best_from || entry.has_mixed_meds) {
    return decide(entry);
  }
  const BgpPath* const path = entry.find(from);
  const BgpPath* const best = entry.best();
  if (path == nullptr || !path->is_usable()) {
    return;
  }
  if (best != nullptr && !rules_.always_compares_med && med_of(*path) != med_of(*best)) {
    decide(entry);
  } else if (best == nullptr || prefers(*path, *best, entry.best_from)) {
    entry.best_from = from;
  }
}

}  // namespace fedsim
