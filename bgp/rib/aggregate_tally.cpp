#include "bgp/rib/aggregate_tally.hpp"

#include <algorithm>

#include "bgp/policy/as_paths.hpp"

namespace fedsim {
namespace {

template <class Value>
void step_tally(std::map<Value, std::int64_t>& counts, const Value& value, std::int64_t step) {
  if ((counts[value] += step) == 0) {
    counts.erase(value);
  }
}

void extend_as_path(AsPath& path, AsSegment::Kind kind, AsNumber number) {
  if (path.empty() || path.back().kind != kind) {
    path.push_back({kind, {}});
  }
  path.back().numbers.push_back(number);
}

}  // namespace

void AggregateTally::count(const Aggregate& aggregate, const PathAttributes& attributes, int step) {
  origins_.at(index(attributes.origin)) += step;
  if (!aggregate.has_as_set) {
    return;
  }
  FlatAsPath flat;
  for (const AsSegment& segment : attributes.as_path) {
    for (const AsNumber number : segment.numbers) {
      flat.emplace_back(segment.kind, number);
      step_tally(as_numbers_, number, step);
    }
  }
  step_tally(as_paths_, flat, step);
  for (const Community community : attributes.communities) {
    step_tally(communities_, community, step);
  }
  for (const LargeCommunity& community : attributes.large_communities) {
    step_tally(large_communities_, community, step);
  }
}

AsPath AggregateTally::joint_as_path(std::int64_t paths) const {
  // What the first and the last start with, all do. Whatever follows goes into a set.
  const FlatAsPath& first = as_paths_.begin()->first;
  const FlatAsPath& last = as_paths_.rbegin()->first;
  const auto end = std::mismatch(first.begin(), first.end(), last.begin(), last.end()).first;
  AsPath joint;
  std::map<AsNumber, std::int64_t> rest = as_numbers_;
  for (auto shared = first.begin(); shared != end; ++shared) {
    extend_as_path(joint, shared->first, shared->second);
    step_tally(rest, shared->second, -paths);
  }
  for (const auto& [number, count] : rest) {
    extend_as_path(joint, AsSegment::Kind::kSet, number);
  }
  tidy_as_path(joint);
  return joint;
}

std::optional<PathAttributes> AggregateTally::sum() const {
  const auto [igp, egp, incomplete] = origins_;
  if (igp + egp + incomplete == 0) {
    return std::nullopt;
  }
  PathAttributes sum;
  if (incomplete + egp > 0) {
    sum.origin = incomplete > 0 ? Origin::kIncomplete : Origin::kEgp;
  }
  if (!as_paths_.empty()) {
    sum.as_path = joint_as_path(igp + egp + incomplete);
  }
  for (const auto& [community, count] : communities_) {
    sum.communities.push_back(community);
  }
  for (const auto& [community, count] : large_communities_) {
    sum.large_communities.push_back(community);
  }
  return sum;
}

}  // namespace fedsim
