#include <doctest/doctest.h>

#include "common/wire/wire.hpp"
#include "tests/bgp/speaker/speaker_lab.hpp"

namespace fedsim::testing {
namespace {

constexpr Prefix kRouted{Address{0x0a000000}, 8};

Prefix loopback_route(int router) {
  return {SpeakerLab::loopback(router), Prefix::kHostLength};
}

/// Router 0 has links to the others, and no sessions yet.
SpeakerLab hub_and_two(AsNumber spoke_as) {
  SpeakerLab lab;
  lab.add(1);
  lab.link(0, lab.add(spoke_as));
  lab.link(0, lab.add(spoke_as));
  lab.destinations = {ip("10.0.0.1")};
  return lab;
}

TEST_CASE("connected routes are forwarded only where a destination lies") {
  SpeakerLab lab = hub_and_two(2);
  lab.destinations = {SpeakerLab::loopback(0), ip("172.16.0.2")};
  lab.start();
  CHECK(lab.forwards(0, loopback_route(0)) == kEndsHere);
  CHECK(lab.forwards(0, net("172.16.0.2/32")) == lab.arc(0, 1));
  CHECK(lab.forwards(0, net("172.16.0.0/29")) == kEndsHere);
  CHECK(lab.forwards(0, net("172.16.0.10/32")) == kNoArc);
  lab.set_link(0, 1, false);
  CHECK(lab.forwards(0, net("172.16.0.2/32")) == kNoArc);
  CHECK(lab.forwards(0, net("172.16.0.0/29")) == kNoArc);
}

TEST_CASE("the least distance wins among routes that lead anywhere") {
  SpeakerLab lab = hub_and_two(2);
  lab.join(0, lab.add(3));
  lab.config(0).static_routes = {
      {kRouted, {}, 250}, {kRouted, ip("20.0.0.1"), 1}, {net("20.0.0.0/8"), ip("172.16.0.2"), 1}};
  lab.start();
  lab.announce(3, kRouted);
  lab.order(0, IgpNews{{{kRouted, lab.arc(0, 2), 10}}});
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 1));
  lab.set_link(0, 1, false);
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 3));
  lab.withdraw(3, kRouted);
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 2));
  lab.order(0, IgpNews{{{kRouted, kNoArc}}});
  CHECK(lab.forwards(0, kRouted) == kEndsHere);
}

TEST_CASE("static routes that resolve only over each other lead nowhere") {
  SpeakerLab lab = hub_and_two(2);
  lab.config(0).static_routes = {
      {kRouted, ip("20.0.0.1")}, {net("20.0.0.0/8"), ip("10.0.0.9")}, {{}, ip("172.16.0.2")}};
  lab.start();
  CHECK(lab.forwards(0, kRouted) == kNoArc);
  lab.config(0).resolves_by_default_route = true;
  lab.reconfigure(0);
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 1));
}

TEST_CASE("internal routes follow the IGP's reach and cost") {
  SpeakerLab lab = hub_and_two(1);
  lab.join_loopbacks(0, 1);
  lab.join_loopbacks(0, 2);
  lab.start();
  CHECK(lab.sent.empty());
  const auto set_cost = [&](int spoke, ArcId arc, std::uint32_t cost) {
    lab.order(0, IgpNews{{{loopback_route(spoke), arc, cost}}});
  };
  set_cost(1, lab.arc(0, 1), 20);
  set_cost(2, lab.arc(0, 2), 10);
  lab.announce(1, kRouted);
  lab.announce(2, kRouted);
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 2));
  set_cost(2, lab.arc(0, 2), 30);
  CHECK(lab.best(0, kRouted).value().neighbor == 0);
  set_cost(1, lab.arc(0, 2), 20);
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 2));
  set_cost(1, kNoArc, 0);
  CHECK(lab.best(0, kRouted).value().neighbor == 1);
  CHECK_FALSE(lab.routers[0].table(false).at(1).is_valid);
}

TEST_CASE("a multihop session and its routes may rest on a BGP route") {
  SpeakerLab lab;
  lab.destinations = {ip("10.0.0.1")};
  for (const AsNumber number : {1, 2, 3}) {
    lab.add(number);
  }
  lab.join(0, 1);
  lab.join_loopbacks(0, 2, {.ebgp_hops = 2}, {.ebgp_hops = 2});
  lab.start();
  lab.announce(2, kRouted);
  CHECK(lab.path(0, kRouted) == "-");
  lab.announce(1, net("1.0.0.0/24"));
  CHECK(lab.path(0, kRouted) == "3");
  CHECK(lab.forwards(0, kRouted) == lab.arc(0, 1));

  // A route to the next hop that leads over that next hop cannot keep it alive.
  lab.announce(2, net("1.0.0.0/25"));
  lab.withdraw(1, net("1.0.0.0/24"));
  CHECK(lab.routers[0].table(true).empty());
  CHECK(lab.forwards(0, kRouted) == kNoArc);
}

TEST_CASE("a single-hop external session needs a connected neighbour") {
  SpeakerLab lab = hub_and_two(2);
  lab.join_loopbacks(0, 1, {}, {.checks_connected = false});
  lab.config(0).static_routes = {{loopback_route(1), ip("172.16.0.2")}};
  lab.start();
  CHECK(lab.sent.empty());
  lab.change(0, 1, [](NeighborSettings& settings) { settings.checks_connected = false; });
  lab.reconfigure(0);
  CHECK(lab.causes(0).size() == 1);
}

TEST_CASE("redistribution and the import check follow the routing table") {
  SpeakerLab lab = hub_and_two(2);
  lab.join(0, lab.add(3));
  RouterConfig& config = lab.config(0);
  config.static_routes = {{net("20.0.0.0/8"), ip("172.16.0.2"), 1, 5}, {net("21.0.0.0/8")}};
  config.into_bgp = {{RouteSource::kConnected, 4}, {RouteSource::kStatic, {}, "tagged"}};
  lab.policy(0).route_maps["tagged"] = {{.matches = {{RouteMatch::Kind::kTag, {}, 5}}}};
  config.networks = {{kRouted}};
  config.checks_networks = true;
  lab.start();
  CHECK(lab.best(3, net("172.16.0.0/29")).value().attributes->med == 4);
  CHECK(lab.best(3, net("20.0.0.0/8")).value().attributes->origin == Origin::kIncomplete);
  CHECK(lab.path(3, net("21.0.0.0/8")) == "-");
  CHECK(lab.path(3, kRouted) == "-");
  lab.order(0, IgpNews{{{kRouted, lab.arc(0, 2), 10}}});
  CHECK(lab.path(3, kRouted) == "1");
  lab.set_link(0, 1, false);
  CHECK(lab.path(3, net("172.16.0.0/29")) == "-");
  CHECK(lab.path(3, net("20.0.0.0/8")) == "-");
  config.into_bgp.clear();
  config.networks.clear();
  lab.reconfigure(0);
  CHECK(lab.routers[3].table(false).empty());
}

TEST_CASE("a replayed neighbour's routes end here, and it is sent nothing") {
  SpeakerLab lab = hub_and_two(2);
  lab.add_replayed(0, 9, {.in = {.route_map = "in"}});
  lab.start();
  lab.replay(0, 0, kRouted, via({9}));
  CHECK(lab.forwards(0, kRouted) == kNoArc);
  lab.policy(0).route_maps["in"] = {{}};
  lab.reconfigure(0);
  CHECK(lab.forwards(0, kRouted) == kEndsHere);
  lab.order(0, ClearSession{});
  lab.order(0, SwitchPower{false});
  CHECK(lab.sent.empty());
}

TEST_CASE("a host that has only started goes on from there, also when it is saved") {
  const ArcId uplink{0};
  const auto config = std::make_shared<RouterConfig>(
      RouterConfig{.interfaces = {{ip("10.0.0.1"), ip("10.0.0.0"), uplink, 10, 31}},
                   .static_routes = {{.gateway = ip("10.0.0.0")}},
                   .policy = std::make_shared<Policy>()});
  const std::vector destinations{ip("20.0.0.1")};
  Router host(NodeId{0}, config, 1);
  using Arcs = std::vector<ArcId>;
  const auto default_routes_after = [&](const RouterOrder& order) {
    RouterOutput output;
    host.obey(order, {1s, destinations, output});
    Arcs arcs;
    for (const ForwardingChange& change : output.forwarding) {
      CHECK(change.prefix == Prefix{});
      arcs.push_back(change.arc);
    }
    return arcs;
  };
  CHECK(default_routes_after(SwitchPower{true}) == Arcs{uplink});
  host = from_wire<Router>(to_wire(host));
  CHECK(host.table(false).empty());
  CHECK(host.deadline() == kNever);
  SUBCASE("a failure") {
    CHECK(default_routes_after(LinkNews{uplink, false}) == Arcs{kNoArc});
    CHECK(default_routes_after(LinkNews{uplink, true}) == Arcs{uplink});
  }
  SUBCASE("a restart") {
    CHECK(default_routes_after(SwitchPower{true}).empty());
    CHECK(default_routes_after(SwitchPower{false}) == Arcs{kNoArc});
    CHECK(default_routes_after(SwitchPower{true}) == Arcs{uplink});
  }
}

}  // namespace
}  // namespace fedsim::testing
