#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <string_view>

#include "common/ids.hpp"
#include "scenarios/router_configs/parse/config_words.hpp"
#include "scenarios/router_configs/write/config_writer.hpp"

namespace fedsim {
namespace {

std::string dotted(std::uint32_t bits) {
  return format_address(Address{bits});
}

std::string rule_text(const PrefixRule& rule) {
  const bool has_ge = rule.shortest > rule.prefix.length;
  const bool has_le = rule.longest != (has_ge ? Prefix::kHostLength : rule.prefix.length);
  return format_prefix(rule.prefix) + (has_ge ? fmt::format(" ge {}", rule.shortest) : "") +
         (has_le ? fmt::format(" le {}", rule.longest) : "");
}

std::string rule_text(const AccessRule& rule) {
  const auto length = static_cast<unsigned>(std::popcount(rule.netmask));
  if (rule.netmask == netmask_of(length) && rule.network_wildcard == ~rule.netmask &&
      (rule.netmask_wildcard == 0 || rule.netmask_wildcard == ~rule.netmask)) {
    return format_prefix(Prefix::around(Address{rule.network}, length)) +
           (rule.netmask_wildcard == 0 ? " exact-match" : "");
  }
  const std::string network = dotted(rule.network) + " " + dotted(rule.network_wildcard);
  return rule.netmask_wildcard == ~0U ? network
                                      : fmt::format("ip {} {} {}", network, dotted(rule.netmask),
                                                    dotted(rule.netmask_wildcard));
}

std::string pattern_text(const Pattern& pattern) {
  return pattern.text().empty() ? ".*" : pattern.text();
}

std::string rule_text(const AsPathRule& rule) {
  return pattern_text(rule.pattern);
}

template <class Value>
std::string rule_text(const CommunityRule<Value>& rule) {
  return rule.pattern ? pattern_text(*rule.pattern) : format_communities(rule.values);
}

template <class Rule>
void write_rules(std::string_view command, const std::string& name, const std::vector<Rule>& rules,
                 ConfigWriter& out) {
  // Sequence numbers start at 1, and a list made in memory may have none.
  std::uint32_t sequence = 0;
  for (const Rule& rule : rules) {
    sequence = std::max(sequence + 1, rule.sequence);
    out.line("{} {} seq {} {} {}", command, name, sequence, rule.permits ? "permit" : "deny",
             rule_text(rule));
  }
}

template <class Rule>
void write_lists(std::string_view command, const Policy::Named<Rule>& lists, ConfigWriter& out) {
  for (const auto& [name, rules] : lists) {
    write_rules(command, name, rules, out);
  }
}

/// FRR keeps values and patterns in lists of different styles, so a mixed list gets patterns only.
template <class Value>
void write_community_lists(std::string_view command,
                           const Policy::Named<CommunityRule<Value>>& lists, ConfigWriter& out) {
  for (auto [name, rules] : lists) {
    const bool is_expanded = std::ranges::any_of(rules, [](const CommunityRule<Value>& rule) {
      return rule.pattern || rule.values.empty();
    });
    for (CommunityRule<Value>& rule : rules) {
      if (is_expanded && !rule.pattern) {
        std::string text;
        for (const Value& value : rule.values) {
          text += (text.empty() ? "(^| )" : "( .*)? ") + format_communities(std::vector{value});
        }
        rule.pattern = Pattern(text.empty() ? ".*" : text + "( |$)");
      }
    }
    const bool is_numbered = parse_config_number(name).value_or(0) - (is_expanded ? 100 : 1) <
                             (is_expanded ? 401U : 99U);
    write_rules(fmt::format("{}{}", command,
                            is_numbered   ? ""
                            : is_expanded ? " expanded"
                                          : " standard"),
                name, rules, out);
  }
}

std::string match_text(const RouteMatch& match) {
  using Kind = RouteMatch::Kind;
  const std::string list = match.lists.empty() ? "none" : match.lists[0];
  switch (match.kind) {
    case Kind::kAddressPrefixList:
      return "ip address prefix-list " + list;
    case Kind::kAddressAccessList:
      return "ip address " + list;
    case Kind::kNextHopPrefixList:
      return "ip next-hop prefix-list " + list;
    case Kind::kNextHopAccessList:
      return "ip next-hop " + list;
    case Kind::kAsPath:
      return "as-path " + list;
    case Kind::kCommunity:
      return "community " + list;
    case Kind::kCommunityExactly:
      return "community " + list + " exact-match";
    case Kind::kAnyCommunity:
      return "community " + list + " any";
    case Kind::kLargeCommunity:
      return "large-community " + list;
    case Kind::kMetric:
      return fmt::format("metric {}", match.value);
    case Kind::kLocalPreference:
      return fmt::format("local-preference {}", match.value);
    case Kind::kOrigin:
      return fmt::format("origin {}", origin_keyword(static_cast<Origin>(match.value)));
    case Kind::kPeer:
      return "peer " + (match.value == 0 ? "local" : dotted(match.value));
    case Kind::kSource:
      return fmt::format("source-protocol {}",
                         source_keyword(static_cast<RouteSource>(match.value)));
    case Kind::kTag:
      break;
  }
  return fmt::format("tag {}", match.value);
}

std::string large_communities_text(const std::vector<std::uint32_t>& values) {
  std::vector<LargeCommunity> communities;
  for (std::size_t first = 0; first + 2 < values.size(); first += 3) {
    communities.push_back({values[first], values[first + 1], values[first + 2]});
  }
  return format_communities(communities);
}

std::string change_text(const RouteChange& change) {
  using Kind = RouteChange::Kind;
  const std::vector<std::uint32_t>& values = change.values;
  const std::string numbers = fmt::format("{}", fmt::join(values, " "));
  switch (change.kind) {
    case Kind::kLocalPreference:
      return "local-preference " + numbers;
    case Kind::kAddLocalPreference:
      return "local-preference +" + numbers;
    case Kind::kSubtractLocalPreference:
      return "local-preference -" + numbers;
    case Kind::kMetric:
      return "metric " + numbers;
    case Kind::kAddMetric:
      return "metric +" + numbers;
    case Kind::kSubtractMetric:
      return "metric -" + numbers;
    case Kind::kWeight:
      return "weight " + numbers;
    case Kind::kOrigin:
      return fmt::format("origin {}", origin_keyword(static_cast<Origin>(values.at(0))));
    case Kind::kNextHop:
      return "ip next-hop " + dotted(values.at(0));
    case Kind::kPrependLastAs:
      return "as-path prepend last-as " + numbers;
    case Kind::kPrepend:
      return "as-path prepend " + numbers;
    case Kind::kExclude:
      return "as-path exclude " + numbers;
    case Kind::kCommunities:
      return "community " + (values.empty() ? "none" : format_communities(values));
    case Kind::kAddCommunities:
      return "community " + format_communities(values) + " additive";
    case Kind::kLargeCommunities:
      return "large-community " + (values.empty() ? "none" : large_communities_text(values));
    case Kind::kAddLargeCommunities:
      return "large-community " + large_communities_text(values) + " additive";
    case Kind::kAggregator:
      return fmt::format("aggregator as {} {}", values.at(0), dotted(values.at(1)));
    case Kind::kDeleteCommunities:
      return "comm-list " + change.list + " delete";
    case Kind::kDeleteLargeCommunities:
      return "large-comm-list " + change.list + " delete";
    case Kind::kNextHopPeerAddress:
      return "ip next-hop peer-address";
    case Kind::kNextHopUnchanged:
      return "ip next-hop unchanged";
    case Kind::kAtomicAggregate:
      break;
  }
  return "atomic-aggregate";
}

void write_clause(const std::string& map, const RouteMapClause& clause, ConfigWriter& out) {
  out.line("route-map {} {} {}", map, clause.permits ? "permit" : "deny", clause.sequence);
  for (const RouteMatch& match : clause.matches) {
    out.line(" match {}", match_text(match));
  }
  for (const RouteChange& change : clause.changes) {
    out.line(" set {}", change_text(change));
  }
  out.line_if(!clause.calls.empty(), " call {}", clause.calls);
  if (clause.continues_at && clause.permits) {
    const bool is_next = *clause.continues_at <= clause.sequence + 1;
    out.line(" on-match {}", is_next ? "next" : fmt::format("goto {}", *clause.continues_at));
  }
  out.line("exit");
}

}  // namespace

void write_frr_policy(const Policy& policy, ConfigWriter& out) {
  write_lists("ip prefix-list", policy.prefix_lists, out);
  write_lists("access-list", policy.access_lists, out);
  write_lists("bgp as-path access-list", policy.as_path_lists, out);
  write_community_lists("bgp community-list", policy.community_lists, out);
  write_community_lists("bgp large-community-list", policy.large_community_lists, out);
  for (const auto& [name, clauses] : policy.route_maps) {
    for (const RouteMapClause& clause : clauses) {
      write_clause(name, clause, out);
    }
  }
}

}  // namespace fedsim
