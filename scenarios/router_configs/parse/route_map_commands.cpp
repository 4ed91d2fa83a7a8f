#include <algorithm>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"
#include "scenarios/router_configs/parse/route_map_slots.hpp"

namespace fedsim {
namespace {

using MatchKind = RouteMatch::Kind;
using ChangeKind = RouteChange::Kind;

RouteMapClause& open_clause(ConfigLine& line) {
  return line.router.policy.route_maps[line.section.name][line.section.sequence];
}

/// Puts a line at the clause's end, in place of any earlier one of the same command.
template <class Line, class Read>
ConfigAction clause_line(std::vector<Line> RouteMapClause::*lines, typename Line::Kind kind,
                         Read read) {
  return [=](ConfigLine& line) {
    Line added{kind};
    if (!line.is_no) {
      read(line, added);
    }
    std::vector<Line>& known = open_clause(line).*lines;
    std::erase_if(known, [&](const Line& old) { return slot_of(old.kind) == slot_of(added.kind); });
    if (!line.is_no) {
      known.push_back(std::move(added));
    }
  };
}

ConfigAction match_line(MatchKind kind, std::function<void(ConfigLine&, RouteMatch&)> read) {
  return clause_line(&RouteMapClause::matches, kind, std::move(read));
}

ConfigAction set_line(ChangeKind kind, std::function<void(ConfigLine&, RouteChange&)> read) {
  return clause_line(&RouteMapClause::changes, kind, std::move(read));
}

ConfigAction match_lists(MatchKind kind, PolicyKind list) {
  return match_line(kind, [=](ConfigLine& line, RouteMatch& match) {
    const bool is_cisco = line.router.dialect.is_cisco();
    for (const RouteMatch& old : open_clause(line).matches) {
      if (is_cisco && old.kind == kind) {
        match.lists = old.lists;  // IOS adds to them.
      }
    }
    do {
      match.lists.push_back(line.reference(list));
      if (kind == MatchKind::kCommunity && line.take_exactly("any")) {
        match.kind = MatchKind::kAnyCommunity;
      } else if (kind == MatchKind::kCommunity && line.peek().size() > 4 &&
                 line.take("exact-match")) {
        match.kind = MatchKind::kCommunityExactly;
      }
    } while (is_cisco && line.left() > 0);
  });
}

/// `prefix-list NAME`, `prefix-len N` or the name of an access list, which may look like either.
ConfigAction match_by_address(MatchKind by_prefix_list, MatchKind by_access_list) {
  return [=](ConfigLine& line) {
    const bool is_next_hop = by_access_list == MatchKind::kNextHopAccessList;
    if (line.left() > 1 ? line.take("prefix-list") : line.take_exactly("prefix-list")) {
      match_lists(by_prefix_list, PolicyKind::kPrefixList)(line);
    } else if (!is_next_hop && line.take_exactly("prefix-len")) {
      line.approximate("'prefix-len' is ignored, as in FRR, where only zebra knows it");
    } else if (is_next_hop && line.take_exactly("address")) {
      match_line(by_access_list, [](ConfigLine& rest, RouteMatch& match) {
        const Address host = rest.address();
        match.lists = {"next-hop-" + format_address(host)};
        rest.router.policy.access_lists[match.lists[0]][5] = {5, true, index(host), 0};
      })(line);
    } else if (line.left() > 1 && !line.router.dialect.is_cisco()) {
      throw UnsupportedLine("");
    } else {
      match_lists(by_access_list, PolicyKind::kAccessList)(line);
    }
  };
}

void read_matched_number(ConfigLine& line, RouteMatch& match) {
  match.value = line.number();
}

void read_matched_peer(ConfigLine& line, RouteMatch& match) {
  if (line.sees_address()) {
    match.value = index(line.address());
  } else if (!line.take_exactly("local")) {
    throw UnsupportedLine(": a peer is named by its IPv4 address");
  }
}

void read_matched_source(ConfigLine& line, RouteMatch& match) {
  const std::size_t source = line.one_of({"connected", "static", "bgp", "ospf", "isis", "rip"});
  match.value = index(source < 2    ? static_cast<RouteSource>(source)
                      : source == 2 ? RouteSource::kBgp
                                    : RouteSource::kIgp);
}

void read_ipv6_match(ConfigLine& line) {
  const std::pair clause(line.section.name, line.section.sequence);
  line.router.policy.ipv6_clauses.erase(clause);
  // IOS passes over the line for an IPv4 route; to FRR it does not hold.
  if (!line.is_no && !line.router.dialect.is_cisco()) {
    line.router.policy.ipv6_clauses.insert(clause);
  }
  line.skip();
}

/// `N`, `+N` or `-N`.
ConfigAction set_amount(ChangeKind plain, ChangeKind add, ChangeKind subtract) {
  return set_line(plain, [=](ConfigLine& line, RouteChange& change) {
    const std::string_view word = line.peek();
    change.kind = word.starts_with('+') ? add : word.starts_with('-') ? subtract : plain;
    if (word.ends_with("rtt") || word == "igp") {
      throw UnsupportedLine("");
    }
    const auto amount = parse_config_number(word.substr(change.kind == plain ? 0 : 1));
    if (!amount) {
      line.expected("a number up to 4294967295");
    }
    change.values = {*amount};
    line.advance();
  });
}

void read_as_numbers(ConfigLine& line, RouteChange& change) {
  if (change.kind == ChangeKind::kPrepend && line.take("last-as")) {
    change = {ChangeKind::kPrependLastAs, {line.number(1, 10)}};
    return;
  }
  do {
    change.values.push_back(line.as_number());
  } while (line.left() > 0);
}

void read_set_communities(ConfigLine& line, RouteChange& change) {
  const bool is_large = change.kind == ChangeKind::kLargeCommunities;
  if (line.take_exactly("none")) {
    return;
  }
  do {
    if (line.take("additive")) {
      change.kind = is_large ? ChangeKind::kAddLargeCommunities : ChangeKind::kAddCommunities;
    } else if (is_large) {
      const LargeCommunity parts = line.large_community();
      change.values.insert(change.values.end(), parts.begin(), parts.end());
    } else {
      change.values.push_back(line.community());
    }
  } while (line.left() > 0 || change.values.empty());
}

ConfigAction delete_listed(ChangeKind kind, PolicyKind list) {
  return set_line(kind, [list](ConfigLine& line, RouteChange& change) {
    change.list = line.reference(list);
    line.one_of({"delete"});
  });
}

void read_set_next_hop(ConfigLine& line, RouteChange& change) {
  if (line.take("peer-address")) {
    change.kind = ChangeKind::kNextHopPeerAddress;
  } else if (line.take("unchanged")) {
    change.kind = ChangeKind::kNextHopUnchanged;
  } else if (line.sees_address()) {
    change.values = {index(line.address())};
  } else {
    throw UnsupportedLine("");
  }
}

void read_continuation(ConfigLine& line) {
  const std::uint32_t next = line.section.sequence + 1;
  open_clause(line).continues_at.reset();
  if (!line.is_no) {
    open_clause(line).continues_at = line.left() > 0 ? line.number(next, 65535) : next;
  }
}

}  // namespace

void open_route_map_clause(ConfigLine& line) {
  PolicyDraft& policy = line.router.policy;
  const std::string name = line.name();
  if (line.is_no && line.left() == 0) {
    policy.route_maps.erase(name);
    policy.unsupported.erase({PolicyKind::kRouteMap, name});
    std::erase_if(policy.ipv6_clauses, [&](const auto& clause) { return clause.first == name; });
    return;
  }
  if (line.take("optimization")) {
    line.skip();
    return;
  }
  const bool permits =
      line.left() == 0 || line.sees_number() || line.one_of({"deny", "permit"}) == 1;
  const std::uint32_t sequence = line.left() > 0 ? line.number(0, 65535) : 10;
  auto& clauses = policy.route_maps[name];
  if (line.is_no) {
    clauses.erase(sequence);
    policy.ipv6_clauses.erase({name, sequence});
    if (clauses.empty()) {
      policy.route_maps.erase(name);
    }
    return;
  }
  clauses[sequence].sequence = sequence;
  clauses[sequence].permits = permits;
  line.section = {ConfigSection::Kind::kRouteMap, name, sequence};
}

const ConfigCommands& route_map_commands() {
  static const ConfigCommands commands{
      {"match ip address",
       match_by_address(MatchKind::kAddressPrefixList, MatchKind::kAddressAccessList)},
      {"match ip next-hop",
       match_by_address(MatchKind::kNextHopPrefixList, MatchKind::kNextHopAccessList)},
      {"match as-path", match_lists(MatchKind::kAsPath, PolicyKind::kAsPathList)},
      {"match community", match_lists(MatchKind::kCommunity, PolicyKind::kCommunityList)},
      {"match large-community",
       match_lists(MatchKind::kLargeCommunity, PolicyKind::kLargeCommunityList)},
      {"match metric", match_line(MatchKind::kMetric, read_matched_number)},
      {"match local-preference", match_line(MatchKind::kLocalPreference, read_matched_number)},
      {"match tag", match_line(MatchKind::kTag, read_matched_number)},
      {"match origin",
       match_line(MatchKind::kOrigin,
                  [](ConfigLine& line, RouteMatch& match) { match.value = index(line.origin()); })},
      {"match peer", match_line(MatchKind::kPeer, read_matched_peer)},
      {"match source-protocol", match_line(MatchKind::kSource, read_matched_source)},
      {"match ipv6", read_ipv6_match},
      {"set local-preference",
       set_amount(ChangeKind::kLocalPreference, ChangeKind::kAddLocalPreference,
                  ChangeKind::kSubtractLocalPreference)},
      {"set metric",
       set_amount(ChangeKind::kMetric, ChangeKind::kAddMetric, ChangeKind::kSubtractMetric)},
      {"set weight",
       set_line(ChangeKind::kWeight,
                [](ConfigLine& line, RouteChange& change) { change.values = {line.number()}; })},
      {"set origin", set_line(ChangeKind::kOrigin,
                              [](ConfigLine& line, RouteChange& change) {
                                change.values = {index(line.origin())};
                              })},
      {"set aggregator as", set_line(ChangeKind::kAggregator,
                                     [](ConfigLine& line, RouteChange& change) {
                                       change.values = {line.as_number(), index(line.address())};
                                     })},
      {"set atomic-aggregate",
       set_line(ChangeKind::kAtomicAggregate, [](ConfigLine&, RouteChange&) {})},
      {"set ip next-hop", set_line(ChangeKind::kNextHop, read_set_next_hop)},
      {"set as-path prepend", set_line(ChangeKind::kPrepend, read_as_numbers)},
      {"set as-path exclude", set_line(ChangeKind::kExclude, read_as_numbers)},
      {"set community", set_line(ChangeKind::kCommunities, read_set_communities)},
      {"set large-community", set_line(ChangeKind::kLargeCommunities, read_set_communities)},
      {"set comm-list", delete_listed(ChangeKind::kDeleteCommunities, PolicyKind::kCommunityList)},
      {"set large-comm-list",
       delete_listed(ChangeKind::kDeleteLargeCommunities, PolicyKind::kLargeCommunityList)},
      {"call",
       [](ConfigLine& line) {
         open_clause(line).calls = line.is_no ? "" : line.reference(PolicyKind::kRouteMap);
       }},
      {"continue|on-match next|on-match goto", read_continuation},
      {"description|set extcommunity|set ipv6|set src|set label-index", skip_command},
  };
  return commands;
}

}  // namespace fedsim
