#include <doctest/doctest.h>

#include "tests/bgp/speaker/speaker_lab.hpp"

namespace fedsim::testing {
namespace {

constexpr Prefix kExported{Address{0x0a000000}, 8};

/// Routers in a row, each dialling the next.
SpeakerLab row_of_ases(const std::vector<AsNumber>& numbers) {
  SpeakerLab lab;
  for (const AsNumber number : numbers) {
    if (const int router = lab.add(number); router > 0) {
      lab.join(router - 1, router,
               {.own_next_hop = NeighborSettings::OwnNextHop::kUnlessReflected});
    }
  }
  return lab;
}

/// The path that AS 65002 gets from AS 1.
std::string path_after_export(const NeighborSettings& settings, std::vector<AsNumber> numbers) {
  SpeakerLab lab;
  lab.add(1);
  lab.add(65002);
  lab.join(0, 1, settings, {.own_as_allowed = 1});
  lab.add_replayed(0, numbers.front());
  lab.start();
  lab.replay(0, 1, kExported, via(std::move(numbers)));
  return lab.path(1, kExported);
}

TEST_CASE("external neighbours get the AS path as their settings ask") {
  using enum NeighborSettings::PrivateAs;
  CHECK(path_after_export({.private_as = kRemove}, {65000, 65001}) == "1");
  CHECK(path_after_export({.private_as = kRemove}, {65000, 7}) == "1 65000 7");
  CHECK(path_after_export({.private_as = kRemoveAll}, {65000, 7, 65002}) == "1 7 65002");
  CHECK(path_after_export({.private_as = kReplace}, {65000, 4200000000}) == "1 1 1");
  CHECK(path_after_export({.private_as = kReplaceAll}, {65000, 7}) == "1 1 7");
  CHECK(path_after_export({.overrides_as = true}, {7, 65002}) == "1 7 1");
  CHECK(path_after_export({.keeps_as_path = true}, {7}) == "7");
  CHECK(path_after_export({}, {7, 65002, 65002}) == "-");
  CHECK(path_after_export({.local_as = 5}, {7}) == "5 1 7");
  CHECK(path_after_export({.local_as = 5, .local_as_mode = NeighborSettings::LocalAs::kReplace},
                          {7}) == "5 7");
}

TEST_CASE("local-as is prepended to what comes in, unless told not to") {
  using enum NeighborSettings::LocalAs;
  for (const auto mode : {kPrepend, kNoPrepend}) {
    SpeakerLab lab;
    lab.add(1);
    lab.add(2);
    lab.join(0, 1, {.local_as = 5, .local_as_mode = mode});
    lab.start();
    lab.announce(1, kExported);
    CHECK(lab.path(0, kExported) == (mode == kPrepend ? "5 2" : "2"));
  }
}

TEST_CASE("MED crosses one border, and local preference none") {
  SpeakerLab lab = row_of_ases({1, 2, 2, 3});
  lab.config(0).networks = {{kExported, "metric"}};
  lab.policy(0).route_maps["metric"] = {{.changes = {{RouteChange::Kind::kMetric, {7}}}}};
  lab.start();
  CHECK(lab.best(2, kExported).value().attributes->med == 7);
  CHECK(lab.best(2, kExported).value().attributes->local_preference == 100);
  CHECK_FALSE(lab.best(3, kExported).value().attributes->med);
  CHECK_FALSE(lab.best(3, kExported).value().attributes->local_preference);
}

TEST_CASE("a confederation hides its members, and well-known communities stop at their borders") {
  const auto paths_with = [](std::vector<Community> communities) {
    SpeakerLab lab;
    for (const AsNumber member : {65001, 65001, 65002}) {
      const int router = lab.add(member);
      lab.config(router).confederation = 100;
      lab.config(router).confederation_peers = {65001, 65002};
    }
    lab.add(3);
    for (const int router : {0, 1, 2}) {
      lab.join(router, router + 1, {.own_next_hop = NeighborSettings::OwnNextHop::kAlways});
    }
    lab.add_replayed(0, 9);
    lab.start();
    PathAttributes attributes = via({9});
    attributes.communities = std::move(communities);
    lab.replay(0, 1, kExported, attributes);
    return lab.path(1, kExported) + ", " + lab.path(2, kExported) + ", " + lab.path(3, kExported);
  };
  CHECK(paths_with({}) == "9, (65001) 9, 100 9");
  CHECK(paths_with({kNoExport}) == "9, (65001) 9, -");
  CHECK(paths_with({kBlackhole}) == "9, (65001) 9, -");
  CHECK(paths_with({kLocalAs}) == "9, -, -");
  CHECK(paths_with({kNoAdvertise}) == "-, -, -");
}

TEST_CASE("a reflector passes routes from and to its clients") {
  SpeakerLab lab;
  lab.add(1);
  for (int spoke = 1; spoke <= 4; ++spoke) {
    lab.join(0, lab.add(1), {.out = {.route_map = "metric"}, .is_reflector_client = spoke <= 2});
    lab.config(spoke).static_routes = {{net("172.16.0.0/16")}};
  }
  lab.policy(0).route_maps["metric"] = {{.changes = {{RouteChange::Kind::kMetric, {7}}}}};
  lab.start();
  const Prefix of_non_client = net("11.0.0.0/8");
  lab.announce(1, kExported);
  lab.announce(3, of_non_client);
  const PathAttributes reflected = *lab.best(2, kExported).value().attributes;
  CHECK(reflected.originator == SpeakerLab::loopback(1));
  CHECK(reflected.cluster_list == std::vector{SpeakerLab::loopback(0)});
  CHECK(reflected.next_hop == ip("172.16.0.2"));
  CHECK(reflected.med == 0);
  CHECK(lab.routers[1].table(false).size() == 2);
  CHECK(lab.best(4, kExported));
  CHECK_FALSE(lab.best(4, of_non_client));

  lab.config(0).reflects_between_clients = false;
  lab.config(0).changes_reflected_routes = true;
  lab.reconfigure(0);
  CHECK_FALSE(lab.best(2, kExported));
  CHECK(lab.best(4, kExported).value().attributes->med == 7);

  lab.config(4).cluster_id = SpeakerLab::loopback(0);
  lab.reconfigure(4);
  lab.run(2s);
  CHECK(lab.causes(4).back() == SessionChange::Cause::kEstablished);
  CHECK_FALSE(lab.best(4, kExported));
}

TEST_CASE("a next hop on the neighbour's own subnet is passed on") {
  SpeakerLab lab = row_of_ases({1, 2});
  lab.change(0, 1, [](NeighborSettings& settings) { settings = {}; });
  lab.add_replayed(0, 9);
  lab.start();
  PathAttributes attributes = via({9});
  lab.replay(0, 1, kExported, attributes);
  CHECK(lab.best(1, kExported).value().attributes->next_hop == ip("172.16.0.1"));
  attributes.next_hop = ip("172.16.0.5");
  lab.replay(0, 1, kExported, attributes);
  CHECK(lab.best(1, kExported).value().attributes->next_hop == ip("172.16.0.5"));
}

TEST_CASE("RFC 8212 stops routes until there is a policy") {
  SpeakerLab lab = row_of_ases({1, 2});
  lab.config(0).requires_ebgp_policy = true;
  lab.policy(0).route_maps["all"] = {{}};
  lab.start();
  lab.announce(0, kExported);
  lab.announce(1, net("11.0.0.0/8"));
  CHECK(lab.routers[0].table(true).size() + lab.routers[1].table(true).size() == 2);
  lab.change(0, 1, [](NeighborSettings& settings) {
    settings.in.route_map = "all";
    settings.out.route_map = "all";
  });
  lab.reconfigure(0);
  CHECK(lab.routers[0].table(true).size() + lab.routers[1].table(true).size() == 4);
}

TEST_CASE("a member AS may have the number of its confederation") {
  SpeakerLab lab;
  for (const AsNumber member : {300, 200}) {
    const int router = lab.add(member);
    lab.config(router).confederation = 300;
    lab.config(router).confederation_peers = {300, 200};
  }
  lab.add(100);
  lab.join(0, 1);
  lab.join(1, 2);
  lab.start();
  lab.announce(0, kExported);
  CHECK(lab.path(1, kExported) == "(300)");
  CHECK(lab.path(2, kExported) == "300");
}

TEST_CASE("a default route goes out always, or while its map finds a route") {
  SpeakerLab lab = row_of_ases({1, 2, 3});
  lab.change(1, 0, [](NeighborSettings& settings) { settings.sends_default_route = true; });
  lab.change(1, 2, [](NeighborSettings& settings) {
    settings.sends_default_route = true;
    settings.default_route_map = "while";
  });
  lab.policy(1).prefix_lists["eights"] = {{.shortest = 8, .longest = 8}};
  lab.policy(1).route_maps["while"] = {
      {.matches = {{RouteMatch::Kind::kAddressPrefixList, {"eights"}}},
       .changes = {{RouteChange::Kind::kPrepend, {2}}}}};
  lab.start();
  CHECK(lab.path(0, {}) == "2");
  CHECK(lab.path(2, {}) == "-");
  lab.announce(0, kExported);
  CHECK(lab.path(2, {}) == "2 2");
  lab.withdraw(0, kExported);
  CHECK(lab.path(2, {}) == "-");
}

TEST_CASE("an aggregate stands for its parts while there are any") {
  SpeakerLab lab = row_of_ases({1, 2});
  lab.config(0).aggregates = {{.prefix = kExported, .is_summary_only = true}};
  lab.destinations = {ip("10.9.9.9")};
  lab.add_replayed(0, 9);
  lab.start();
  CHECK(lab.path(1, kExported) == "-");
  const Prefix first = net("10.1.0.0/16");
  const Prefix second = net("10.2.0.0/16");
  PathAttributes tagged = via({9, 8, 6});
  tagged.communities = {77};
  tagged.origin = Origin::kEgp;
  lab.replay(0, 1, first, via({9, 8, 8, 7}));
  lab.replay(0, 1, second, tagged);
  REQUIRE(lab.routers[1].table(true).size() == 1);
  CHECK(lab.path(1, kExported) == "1");
  CHECK(lab.best(1, kExported)->attributes->is_atomic_aggregate);
  CHECK(lab.best(1, kExported)->attributes->aggregator == SpeakerLab::loopback(0));
  CHECK(lab.best(1, kExported)->attributes->origin == Origin::kEgp);
  CHECK(lab.best(0, first).value().is_suppressed);
  CHECK(lab.forwards(0, kExported) == kEndsHere);

  lab.config(0).aggregates[0].has_as_set = true;
  lab.policy(0).prefix_lists["first"] = {{5, true, first, 16, 16}};
  lab.policy(0).route_maps["first"] = {
      {.matches = {{RouteMatch::Kind::kAddressPrefixList, {"first"}}}}};
  lab.change(0, 1, [](NeighborSettings& settings) { settings.unsuppress_map = "first"; });
  lab.reconfigure(0);
  CHECK(lab.path(1, kExported) == "1 9 8 {6,7,8}");
  CHECK(lab.best(1, kExported).value().attributes->communities == std::vector<Community>{77});
  CHECK(lab.path(1, first) == "1 9 8 8 7");
  CHECK(lab.path(1, second) == "-");

  lab.order(0, ReplayUpdate{1, {second}});
  CHECK(lab.path(1, kExported) == "1 9 8 8 7");
  lab.order(0, ReplayUpdate{1, {first}});
  CHECK(lab.routers[1].table(false).empty());
  CHECK(lab.forwards(0, kExported) == kNoArc);
}

}  // namespace
}  // namespace fedsim::testing
