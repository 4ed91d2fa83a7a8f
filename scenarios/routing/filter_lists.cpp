#include "scenarios/routing/filter_lists.hpp"

#include <algorithm>
#include <string>

#include "common/ids.hpp"

namespace fedsim {
namespace {

bool first_match_permits(const auto& list, const auto& matches) {
  const auto rule = std::ranges::find_if(list, matches);
  return rule != list.end() && rule->permits;
}

template <class Value>
bool community_rule_matches(const CommunityRule<Value>& rule, const std::vector<Value>& communities,
                            CommunityFit fit) {
  if (!rule.pattern && rule.values.empty()) {
    return true;
  }
  if (fit == CommunityFit::kAnyPresent) {
    return std::ranges::any_of(communities, [&rule](const Value& value) {
      return rule.pattern ? rule.pattern->is_found_in(format_communities(std::vector<Value>{value}))
                          : std::ranges::binary_search(rule.values, value);
    });
  }
  if (rule.pattern) {
    return rule.pattern->is_found_in(format_communities(communities));
  }
  return fit == CommunityFit::kExactly ? communities == rule.values
                                       : std::ranges::includes(communities, rule.values);
}

}  // namespace

bool list_permits(const std::vector<PrefixRule>& list, Prefix prefix) {
  return list.empty() || first_match_permits(list, [prefix](const PrefixRule& rule) {
           return rule.prefix.contains(prefix) && prefix.length >= rule.shortest &&
                  prefix.length <= rule.longest;
         });
}

bool list_permits(const std::vector<AccessRule>& list, Prefix prefix) {
  const std::uint32_t netmask = index(Prefix::around(Address{~0U}, prefix.length).network);
  return first_match_permits(list, [&](const AccessRule& rule) {
    return ((index(prefix.network) ^ rule.network) & ~rule.network_wildcard) == 0 &&
           ((netmask ^ rule.netmask) & ~rule.netmask_wildcard) == 0;
  });
}

bool list_permits(const std::vector<AsPathRule>& list, const AsPath& path) {
  const std::string text = format_as_path(path);
  return first_match_permits(
      list, [&text](const AsPathRule& rule) { return rule.pattern.is_found_in(text); });
}

template <class Value>
bool list_permits(const std::vector<CommunityRule<Value>>& list,
                  const std::vector<Value>& communities, CommunityFit fit) {
  return first_match_permits(list, [&](const CommunityRule<Value>& rule) {
    return community_rule_matches(rule, communities, fit);
  });
}

template bool list_permits(const std::vector<CommunityRule<Community>>&,
                           const std::vector<Community>&, CommunityFit);
template bool list_permits(const std::vector<CommunityRule<LargeCommunity>>&,
                           const std::vector<LargeCommunity>&, CommunityFit);

}  // namespace fedsim
