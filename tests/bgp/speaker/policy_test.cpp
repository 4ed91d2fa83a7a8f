#include <doctest/doctest.h>

#include "bgp/policy/route_maps.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"

namespace fedsim::testing {
namespace {

using MatchKind = RouteMatch::Kind;
using ChangeKind = RouteChange::Kind;

Policy sample_lists() {
  Policy policy;
  policy.prefix_lists["short"] = {{5, false, net("10.1.0.0/16"), 16, 32},
                                  {10, true, net("10.0.0.0/8"), 8, 20}};
  policy.prefix_lists["hop"] = {{5, true, net("198.51.100.0/24"), 32, 32}};
  policy.access_lists["even"] = {{5, true, 0x0a000000, 0x00fe0000, 0xffff0000, 0}};
  policy.as_path_lists["from3"] = {{5, true, Pattern("_3$")}};
  policy.as_path_lists["from33"] = {{5, true, Pattern("_33$")}};
  policy.community_lists["one"] = {{5, true, {0x10001}}};
  policy.community_lists["both"] = {{5, true, {0x10001, 0x20002}}};
  policy.community_lists["three"] = {{5, true, {0x10001, 0x30003}}};
  policy.community_lists["as2"] = {{5, true, {}, Pattern("^2:")}};
  policy.large_community_lists["large"] = {{5, true, {{1, 2, 3}}}};
  return policy;
}

PolicyRoute sample_route(const std::string& prefix = "10.2.0.0/16") {
  PolicyRoute route{.prefix = net(prefix), .attributes = via({2, 33}), .peer = ip("9.9.9.9")};
  route.attributes.med = 7;
  route.attributes.communities = {0x10001, 0x20002};
  route.attributes.large_communities = {{1, 2, 3}};
  return route;
}

std::optional<PolicyRoute> through_map(std::vector<RouteMapClause> clauses,
                                       Policy policy = sample_lists(),
                                       PolicyRoute route = sample_route()) {
  policy.route_maps["map"] = std::move(clauses);
  const auto linked = LinkedPolicy::of(std::make_shared<Policy>(policy));
  return passes_route_map(linked->route_map("map"), route) ? std::optional(route) : std::nullopt;
}

bool map_matches(const RouteMatch& match, const PolicyRoute& route = sample_route()) {
  return through_map({{.matches = {match}}}, sample_lists(), route).has_value();
}

PathAttributes after_changes(std::vector<RouteChange> changes) {
  return through_map({{.changes = std::move(changes)}}).value().attributes;
}

TEST_CASE("route maps match by lists and by values") {
  const RouteMatch is_short{MatchKind::kAddressPrefixList, {"short"}};
  CHECK(map_matches(is_short));
  CHECK_FALSE(map_matches(is_short, sample_route("10.1.0.0/16")));
  CHECK_FALSE(map_matches(is_short, sample_route("10.2.0.0/21")));
  const RouteMatch is_even{MatchKind::kAddressAccessList, {"even"}};
  CHECK(map_matches(is_even));
  CHECK_FALSE(map_matches(is_even, sample_route("10.3.0.0/16")));
  CHECK_FALSE(map_matches(is_even, sample_route("10.2.0.0/17")));
  CHECK(map_matches({MatchKind::kNextHopPrefixList, {"hop"}}));
  CHECK_FALSE(map_matches({MatchKind::kAsPath, {"from3"}}));
  CHECK(map_matches({MatchKind::kAsPath, {"from3", "from33"}}));
  CHECK(map_matches({MatchKind::kCommunity, {"one"}}));
  CHECK_FALSE(map_matches({MatchKind::kCommunity, {"three"}}));
  CHECK(map_matches({MatchKind::kAnyCommunity, {"three"}}));
  CHECK_FALSE(map_matches({MatchKind::kCommunityExactly, {"one"}}));
  CHECK(map_matches({MatchKind::kCommunityExactly, {"both"}}));
  CHECK_FALSE(map_matches({MatchKind::kCommunity, {"as2"}}));
  CHECK(map_matches({MatchKind::kLargeCommunity, {"large"}}));
  CHECK(map_matches({MatchKind::kMetric, {}, 7}));
  CHECK(map_matches({MatchKind::kPeer, {}, 0x09090909}));
  CHECK_FALSE(map_matches({MatchKind::kOrigin, {}, 2}));
  CHECK_FALSE(map_matches({MatchKind::kAddressPrefixList, {"undefined"}}));
}

TEST_CASE("route maps change attributes") {
  CHECK(after_changes({{ChangeKind::kAddMetric, {3}}}).med == 10);
  CHECK(after_changes({{ChangeKind::kSubtractMetric, {30}}}).med == 0);
  CHECK(after_changes({{ChangeKind::kAddMetric, {~0U}}}).med == ~0U);
  CHECK(format_as_path(after_changes({{ChangeKind::kPrependLastAs, {2}},
                                      {ChangeKind::kPrepend, {7, 8}},
                                      {ChangeKind::kExclude, {33}}})
                           .as_path) == "7 8 2 2 2");
  CHECK(format_communities(after_changes({{ChangeKind::kAddCommunities, {5, 0x10001}},
                                          {ChangeKind::kDeleteCommunities, {}, "as2"}})
                               .communities) == "0:5 1:1");
  CHECK(after_changes({{ChangeKind::kCommunities}}).communities.empty());
  CHECK(format_communities(after_changes({{ChangeKind::kAddLargeCommunities, {4, 5, 6}},
                                          {ChangeKind::kDeleteLargeCommunities, {}, "large"}})
                               .large_communities) == "4:5:6");
}

TEST_CASE("clauses go on and call as in FRR") {
  const RouteChange add_one{ChangeKind::kAddMetric, {1}};
  const RouteMapClause goes_on{.sequence = 10, .changes = {add_one}, .continues_at = 25};
  CHECK(through_map({goes_on, {20, false}, {30, true, {}, {add_one}}})->attributes.med == 9);
  CHECK(through_map({goes_on, {20, false}})->attributes.med == 8);
  CHECK_FALSE(through_map({goes_on, {30, true, {{MatchKind::kMetric, {}, 7}}}}));
  CHECK_FALSE(through_map({}));

  Policy policy;
  policy.route_maps["adds"] = {{.changes = {add_one}}};
  policy.route_maps["denies"] = {{.permits = false}};
  CHECK(through_map({{.calls = "adds"}}, policy)->attributes.med == 8);
  CHECK_FALSE(through_map({{.calls = "denies"}}, policy));
  CHECK(through_map({{.calls = "undefined"}}, policy));
  CHECK_FALSE(through_map({{.calls = "map"}}, policy));
}

TEST_CASE("maps that call each other without end in sight are cut short") {
  Policy policy;
  for (int depth = 0; depth < 9; ++depth) {
    for (std::uint32_t sequence = 0; sequence < 30; ++sequence) {
      policy.route_maps[std::to_string(depth)].push_back(
          {.sequence = sequence, .calls = std::to_string(depth + 1), .continues_at = 0});
    }
  }
  CHECK_FALSE(through_map({{.calls = "0"}}, policy));
}

TEST_CASE("a neighbour's undefined list or map denies everything") {
  for (const auto name : {&RouteFilters::distribute_list, &RouteFilters::prefix_list,
                          &RouteFilters::filter_list, &RouteFilters::route_map}) {
    NeighborSettings settings;
    settings.in.*name = "undefined";
    settings.out.*name = "undefined";
    SpeakerLab lab;
    lab.add(1);
    lab.add(2);
    lab.join(0, 1, settings);
    lab.start();
    lab.announce(0, net("10.0.0.0/8"));
    lab.announce(1, net("11.0.0.0/8"));
    CHECK(lab.path(1, net("10.0.0.0/8")) == "-");
    CHECK(lab.path(0, net("11.0.0.0/8")) == "-");
  }
}

}  // namespace
}  // namespace fedsim::testing
