#include <algorithm>
#include <set>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/text/printable.hpp"
#include "scenarios/router_configs/parse/route_map_slots.hpp"
#include "scenarios/router_configs/write/config_writer.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kHighestFrrClause = 65535;

template <class Rule>
std::string add_derived_list(Policy::Named<Rule>& lists, std::string name,
                             std::vector<Rule> rules) {
  for (std::uint32_t rule = 0; rule < rules.size(); ++rule) {
    rules[rule].sequence = rule + 1;
  }
  while (lists.try_emplace(name, rules).first->second != rules) {
    name += '_';
  }
  return name;
}

/// A list that matches on any one value is a list with an entry for each.
void lower_any_community(Policy& policy, RouteMatch& match) {
  match.kind = RouteMatch::Kind::kCommunity;
  for (std::string& name : match.lists) {
    const auto list = policy.community_lists.find(name);
    if (list == policy.community_lists.end()) {
      continue;
    }
    std::vector<CommunityRule<Community>> rules;
    for (const CommunityRule<Community>& rule : list->second) {
      for (const Community value : rule.values) {
        rules.push_back({0, rule.permits, {value}});
      }
      if (rule.values.empty()) {
        rules.push_back(rule);
      }
    }
    name = add_derived_list(policy.community_lists, fmt::format("{}-any", name), std::move(rules));
  }
}

[[noreturn]] void refuse_for_frr(const std::string& map, const std::string& cause) {
  throw InputError(
      fmt::format("route map '{}' cannot be written for FRR: {}", printable(map), cause));
}

template <class Line>
void require_one_line_per_command(const std::string& map, const std::vector<Line>& lines) {
  std::set<typename Line::Kind> slots;
  for (const Line& line : lines) {
    if (!slots.insert(slot_of(line.kind)).second) {
      refuse_for_frr(map, "a clause has the same command twice");
    }
  }
}

/// FRR matches one list in a line, so each choice of lists becomes a clause.
std::vector<RouteMapClause> split_by_lists(const std::string& map, const RouteMapClause& clause) {
  std::vector<RouteMapClause> copies{clause};
  for (std::size_t match = 0; match < clause.matches.size(); ++match) {
    const std::vector<std::string>& lists = clause.matches[match].lists;
    if (copies.size() * lists.size() > kHighestFrrClause) {
      refuse_for_frr(map, "it needs too many clauses");
    }
    for (const RouteMapClause& copy :
         lists.size() > 1 ? std::exchange(copies, {}) : decltype(copies){}) {
      for (const std::string& list : lists) {
        copies.emplace_back(copy).matches[match].lists = {list};
      }
    }
  }
  return copies;
}

void split_and_renumber(const std::string& map, std::vector<RouteMapClause>& clauses) {
  std::vector<RouteMapClause> split;
  std::map<std::uint32_t, std::uint32_t> first_copies;
  for (const RouteMapClause& clause : clauses) {
    first_copies[clause.sequence] = static_cast<std::uint32_t>(split.size() + 1);
    std::ranges::move(split_by_lists(map, clause), std::back_inserter(split));
    if (split.size() >= kHighestFrrClause) {
      refuse_for_frr(map, "it needs too many clauses");
    }
  }
  const bool fits = std::ranges::all_of(clauses, [](const RouteMapClause& clause) {
    return clause.sequence >= 1 && clause.sequence <= kHighestFrrClause &&
           clause.continues_at.value_or(0) <= kHighestFrrClause;
  });
  if (fits && split.size() == clauses.size()) {
    return;
  }
  const auto past_the_end = static_cast<std::uint32_t>(split.size() + 1);
  for (std::uint32_t place = 0; place < split.size(); ++place) {
    RouteMapClause& clause = split[place];
    if (clause.continues_at) {
      const auto next =
          first_copies.lower_bound(std::max(*clause.continues_at, clause.sequence + 1));
      clause.continues_at = next == first_copies.end() ? past_the_end : next->second;
    }
    clause.sequence = place + 1;
  }
  clauses = std::move(split);
}

}  // namespace

Policy lower_policy_for_frr(Policy policy) {
  for (auto& [name, clauses] : policy.route_maps) {
    for (RouteMapClause& clause : clauses) {
      for (RouteMatch& match : clause.matches) {
        if (match.kind == RouteMatch::Kind::kAnyCommunity) {
          lower_any_community(policy, match);
        }
      }
      require_one_line_per_command(name, clause.matches);
      require_one_line_per_command(name, clause.changes);
    }
    split_and_renumber(name, clauses);
    if (clauses.empty()) {
      clauses.push_back({.sequence = 1, .permits = false});
    }
  }
  return policy;
}

}  // namespace fedsim
