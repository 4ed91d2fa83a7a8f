#include <utility>

#include "common/random/random_stream.hpp"
#include "tests/scenarios/router_configs/config_fixture.hpp"

namespace fedsim::testing {
namespace {

TEST_CASE("router configs: each dialect has its own defaults") {
  const std::string bgp =
      "router bgp 1\n neighbor 10.0.0.2 remote-as 2\n neighbor 10.0.0.3 remote-as 1\n";
  const auto frr = load_frr_lines(bgp).routers[0];
  CHECK(frr->requires_ebgp_policy);
  CHECK(frr->checks_networks);
  CHECK(*frr->neighbors[0].settings == NeighborSettings{});

  const auto datacenter = load_frr_lines("frr defaults datacenter\n" + bgp).routers[0];
  CHECK_FALSE(datacenter->requires_ebgp_policy);
  CHECK(datacenter->best_path.has_deterministic_med);
  CHECK(datacenter->neighbors[0].settings->hold == 9s);
  CHECK_FALSE(load_frr_lines("frr version 7.3.1\n" + bgp).routers[0]->checks_networks);
  CHECK(load_frr_lines("frr version 10.1\n" + bgp).routers[0]->checks_networks);
  CHECK(load_frr_lines("router rip\n version 2\n" + bgp).routers[0]->requires_ebgp_policy);

  const auto quagga = load_frr_lines("! Dialect: Quagga\n" + bgp).routers[0];
  CHECK_FALSE(quagga->checks_networks);
  CHECK(quagga->neighbors[0].settings->mrai == 30s);
  CHECK(quagga->neighbors[1].settings->mrai == 5s);

  const auto ios = load_ios_lines(bgp).routers[0];
  CHECK_FALSE(ios->requires_ebgp_policy);
  CHECK_FALSE(ios->neighbors[0].settings->sends_communities);
  CHECK(ios->neighbors[0].settings->mrai == 30s);
  CHECK(ios->neighbors[1].settings->mrai == 0s);
}

TEST_CASE("router configs: IOS has masks, wildcards, classes, banners and short names") {
  const auto network = load_ios_lines(R"(banner motd ^C
router bgp 9
^C
interface Loopback 0
 ip address 1.1.1.1 255.255.255.255
interface Serial0/1
 mpls ldp igp sync
 ipv6 router isis
 ip address 10.0.1.1 255.255.255.252
 ip address 172.16.0.1 255.255.0.0 secondary
ip dhcp pool lan
 network 192.168.0.0 255.255.255.0
router ospf 1
 passive-interface Se0/1
 network 10.0.0.0 0.0.255.255 area 0
ROUTER BGP 1.10
 network 172.16.0.0
 network 10.0.0.0 mask 255.255.255.0
 nei 9.9.9.9 remote-as 65546
 nei 9.9.9.9 update-source Lo0
 nei 9.9.9.9 send-community
ip route 0.0.0.0 0.0.0.0 Null0 250
)");
  const RouterConfig& router = *network.routers[0];
  CHECK(router.as_number == 65546);
  CHECK(router.router_id == config_address("1.1.1.1"));
  CHECK(router.networks == std::vector<AnnouncedNetwork>{{config_prefix("10.0.0.0/24")},
                                                         {config_prefix("172.16.0.0/16")}});
  CHECK(router.neighbors[0].local_address == config_address("1.1.1.1"));
  CHECK(router.neighbors[0].settings->sends_communities);
  CHECK(router.static_routes == std::vector<StaticRoute>{{Prefix{}, Address{}, 250}});
  REQUIRE(router.interfaces.size() == 4);
  CHECK(router.interfaces[0].igp_cost == 10);
  CHECK(router.interfaces[1].is_loopback);
  CHECK(router.interfaces[2].igp_cost == 64);
  CHECK(router.interfaces[2].is_passive);
  CHECK_FALSE(router.interfaces[3].is_in_igp);
}

TEST_CASE("router configs: a neighbour inherits from its group, whatever the order") {
  const auto router = load_frr_lines(R"(router bgp 1
neighbor up peer-group
neighbor up remote-as 2
neighbor 10.0.0.2 peer-group up
neighbor 10.0.0.3 peer-group up
neighbor 10.0.0.3 weight 7
neighbor 10.0.0.3 timers 50 30
neighbor 10.0.0.2 route-map own in
no neighbor 10.0.0.2 route-map own in
log stdout
neighbor up weight 5
neighbor up route-map common in
address-family ipv6 unicast
neighbor up weight 9
network 2001:db8::/32
address-family ipv4 uni
neighbor up next-hop-self
route-map common permit 10
)")
                          .routers[0];
  const NeighborSettings& plain = *router->neighbors[0].settings;
  const NeighborSettings& special = *router->neighbors[1].settings;
  CHECK(router->neighbors[1].remote_as == 2);
  CHECK(plain.weight == 5);
  CHECK(plain.in.route_map == "common");
  CHECK(special.weight == 7);
  CHECK(special.keepalive == 10s);
  CHECK(special.own_next_hop == NeighborSettings::OwnNextHop::kUnlessReflected);
  CHECK(router->networks.empty());
}

TEST_CASE("router configs: lists number their entries, and lose them again") {
  const auto policy = load_frr_lines(R"(ip prefix-list p permit 10.0.0.0/8 ge 16
ip prefix-list p seq 12 deny any
ip prefix-list p permit 10.1.0.0/16 le 24
ip prefix-list p seq 1 permit 1.0.0.0/8
no ip prefix-list p permit 1.0.0.0/8
access-list z permit 10.0.0.0/8
access-list 101 deny ip 10.0.0.0 0.0.255.255 host 255.255.255.0
bgp community-list 1 permit no-export 1:2 1:2
bgp community-list 100 permit _1:
bgp community-list standard all permit internet
bgp as-path access-list gone permit .*
no bgp as-path access-list gone
)")
                          .routers[0]
                          ->policy;
  CHECK(policy->prefix_lists.at("p") ==
        std::vector<PrefixRule>{{5, true, config_prefix("10.0.0.0/8"), 16, 32},
                                {12, false, Prefix{}, 0, 32},
                                {15, true, config_prefix("10.1.0.0/16"), 16, 24}});
  CHECK(policy->access_lists.at("z")[0] ==
        AccessRule{5, true, 0x0a000000, 0xffffff, 0xff000000, 0xffffff});
  CHECK(policy->access_lists.at("101")[0] ==
        AccessRule{5, false, 0x0a000000, 0xffff, 0xffffff00, 0});
  CHECK(policy->community_lists.at("1")[0].values == std::vector<Community>{0x10002, kNoExport});
  CHECK(policy->community_lists.at("100")[0].pattern->is_found_in("5:5 1:2"));
  CHECK(policy->community_lists.at("all")[0].values.empty());
  CHECK(policy->as_path_lists.empty());
}

TEST_CASE("router configs: a line of a route map replaces its like, but IOS adds to a match") {
  const std::string map =
      "route-map m permit 10\n match ip address pre\n match ip address other\n"
      " set metric 5\n set weight 1\n set metric +3\n continue\n";
  const RouteMapClause frr = load_frr_lines(map).routers[0]->policy->route_maps.at("m")[0];
  CHECK(frr.matches == std::vector<RouteMatch>{{RouteMatch::Kind::kAddressAccessList, {"other"}}});
  CHECK(frr.changes == std::vector<RouteChange>{{RouteChange::Kind::kWeight, {1}},
                                                {RouteChange::Kind::kAddMetric, {3}}});
  CHECK(frr.continues_at == 11);
  CHECK(load_ios_lines(map).routers[0]->policy->route_maps.at("m")[0].matches[0].lists ==
        std::vector<std::string>{"pre", "other"});
}

TEST_CASE("router configs: an undefined name acts as on the router, with a warning") {
  const std::string lines =
      "router bgp 1\n neighbor 10.0.0.2 remote-as 2\n"
      " neighbor 10.0.0.2 route-map imprt in\n"
      " neighbor 10.0.0.2 prefix-list p out\nroute-map import permit 1\n";
  const auto frr = load_frr_lines(lines);
  check_warning(frr.warnings,
                "a.conf:6: route map 'imprt' is not defined, so it permits no route; "
                "did you mean 'import'?");
  CHECK(frr.routers[0]->policy->prefix_lists.empty());
  const auto ios = load_ios_lines(lines);
  check_warning(ios.warnings, "a.cfg:7: prefix list 'p' is not defined, so it permits every route");
  CHECK(ios.routers[0]->policy->prefix_lists.at("p")[0].longest == 32);
}

TEST_CASE("router configs: an unsupported line is an error only if it could affect routing") {
  const std::string used = "router bgp 1\n redistribute static route-map m\n";
  const std::string map = "route-map m permit 1\n match rpki valid\n";
  CHECK(load_frr_lines(map + "access-list 101 permit tcp any any eq 22\n").warnings.size() == 1);
  check_refusal([&] { return load_frr_lines(map + used); },
                "a.conf:5: 'match rpki valid' is not supported");
  check_warning(load_frr_lines(map + used, true).warnings, "a.conf:5: 'match rpki valid'");

  const auto network = load_frr_lines(R"(snmp-server community secret
vrf red
 ip route 1.0.0.0/8 blackhole
exit-vrf
router bgp 1 vrf red
 network 2.0.0.0/8
router bgp 1
 no synchronization
 neighbor 2001:db8::1 remote-as 2
 maximum-paths 4
 maximum-paths ibgp 4
)");
  CHECK(network.routers[0]->static_routes.empty());
  CHECK(network.routers[0]->networks.empty());
  REQUIRE(network.warnings.size() == 2);
  CHECK(network.warnings[0] ==
        "a.conf:13: 'maximum-paths': packets follow the one best route (1 more like it)");
  CHECK(network.warnings[1].starts_with("skipped 7 configuration lines"));
  CHECK(network.warnings[1].find("secret") == std::string::npos);
}

TEST_CASE("router configs: lines that FRR refuses together are ignored, with a warning") {
  const auto network = load_frr_lines(R"(router bgp 1
 neighbor 10.0.0.2 remote-as 2
 neighbor 10.0.0.2 prefix-list p in
 neighbor 10.0.0.2 distribute-list d in
 aggregate-address 1.0.0.0/8 summary-only suppress-map m
 aggregate-address 1.0.0.1/32
)");
  CHECK(network.routers[0]->neighbors[0].settings->in == RouteFilters{.prefix_list = "p"});
  CHECK(network.routers[0]->aggregates.empty());
  check_warning(network.warnings, "a.conf:7: 'distribute-list': a router refuses it");
  check_warning(network.warnings, "a.conf:8: 'aggregate-address': FRR refuses");
}

TEST_CASE("router configs: a match on prefix-len is ignored, as by FRR's bgpd") {
  const auto network = load_frr_lines(R"(router bgp 1
 network 1.0.0.0/8 route-map m
route-map m permit 10
 match ip address prefix-len 24
)");
  CHECK(network.routers[0]->policy->route_maps.at("m").at(0).matches.empty());
  check_warning(network.warnings, "'prefix-len' is ignored");
}

TEST_CASE("router configs: bad lines are refused with file, line and cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"router bgp 1\n network 10.0.0.0/33", "a.conf:5: expected a prefix"},
      {"router bgp 1\n network 10.0.0.0 mask 255.0.255.0", "a.conf:5: expected a netmask"},
      {"router bgp 4294967296", "a.conf:4: expected an AS number"},
      {"router bgp 1\nrouter bgp 2", "a.conf:5: the router is in AS 1, not 2"},
      {"router bgp 1\n neighbor 10.0.0.2 weight 1", "a.conf:5: there is no neighbor '10.0.0.2'"},
      {"router bgp 1\n neighbor 10.0.0.256 remote-as 1", "a.conf:5: expected an IPv4 address"},
      {"router bgp 1\n neighbor 10.0.0.2 peer-group g", "a.conf:5: there is no peer group 'g'"},
      {"router bgp 1\n neighbor 10.0.0.2 remote-as", "a.conf:5: the line ends where it needs"},
      {"router bgp 1\n neighbor 10.0.0.2 re 1", "a.conf:5: the shortened command may be"},
      {"router bgp 1\n timers bgp 1 2", "a.conf:5: the hold time"},
      {"router bgp 1\n netwrok 1.0.0.0/8", "did you mean 'network'?"},
      {"router bgp 1\n neighbor eth0 interface remote-as 2", "needs an IPv4 address"},
      {"routr bgp 1", "a.conf:4: 'routr bgp 1' is not supported; did you mean 'router'?"},
      {"neighbor 10.0.0.2 remote-as 1", "outside the section"},
      {"router eigrp 1\n network 10.0.0.0/8", "a.conf:4: 'router eigrp 1' is not supported"},
      {"router ospf\n redistribute bgp", "BGP routes cannot enter"},
      {"router ospf\n area 1 stub", "a.conf:5: 'area 1 stub' is not supported"},
      {"ip prefix-list p permit 10.0.0.0/8 ge 24 le 16", "a.conf:4: 'ge' must not be above 'le'"},
      {"bgp as-path access-list a permit (", "a.conf:4: '(' is no usable regular expression"},
      {"route-map m permit 1\n set community 1:65536", "a.conf:5: expected a community"},
      {"route-map m permit 9\n on-match goto 9", "a.conf:5: expected a number from 10"},
      {"int eth1\n ip address 10.0.0.1/30", "a.conf:5: 10.0.0.1 is on two interfaces"},
      {std::string(5000, 'x'), "a.conf:4: the line is longer than 4096 bytes"}};
  for (const auto& one : cases) {
    check_refusal([&] { return load_frr_lines(one.first); }, one.second);
  }
  check_refusal([] { return load_ios_lines("banner motd #\nhello\n"); },
                "a.cfg:4: the banner never ends");
}

TEST_CASE("router configs: calls of route maps must end, and soon") {
  const auto load_calls = [](int maps, int clauses, int last_calls) {
    std::string lines = "router bgp 1\n redistribute static route-map m0\n";
    for (int line = 0; line < maps * clauses; ++line) {
      const int map = line / clauses;
      lines += "route-map m" + std::to_string(map) + " permit " + std::to_string(line + 1) +
               "\n call m" + std::to_string(map + 1 < maps ? map + 1 : last_calls) +
               "\n continue\n";
    }
    return load_frr_lines(lines + "route-map m99 permit 1\n");
  };
  CHECK(load_calls(10, 1, 99).warnings.empty());
  check_refusal([&] { return load_calls(2, 1, 0); }, "without end: m0, m1, m0");
  check_refusal([&] { return load_calls(11, 1, 99); }, "more than 10 deep");
  check_refusal([&] { return load_calls(9, 9, 99); }, "more than 100000 clauses");
}

TEST_CASE("router configs: OSPF, IS-IS and RIP become costs of interfaces") {
  const auto first_interface = [](const std::string& lines) {
    return load_frr_lines(lines).routers[0]->interfaces[0];
  };
  CHECK_FALSE(first_interface("int eth0\n ip ospf area 0\n").is_in_igp);
  CHECK(first_interface("int eth0\n ip ospf area 0\n bandwidth 1000\nrouter ospf\n").igp_cost ==
        100);
  CHECK(first_interface("int eth0\n ip ospf cost 7\nrouter ospf\n network 10.0.0.0/8 area 0\n")
            .igp_cost == 7);
  CHECK(first_interface("int eth0\n ip router isis x\n isis metric 30\nrouter isis x\n").igp_cost ==
        30);
  CHECK(first_interface("router rip\n network eth0\n").igp_cost == 1);
  CHECK(first_interface("router rip\n passive-interface default\n network 10.0.0.0\n").is_passive);
  CHECK_FALSE(load_frr_lines("router ospf\n default-information originate\n")
                  .routers[0]
                  ->offers_igp_default);

  const auto at_odds = load_frr_pair("router ospf\n network 10.0.0.0/8 area 0\n",
                                     "router ospf\n network 10.0.0.0/8 area 0.0.0.1\n");
  check_warning(at_odds.warnings, "b.conf:2: no adjacency with 'a'");
  CHECK(at_odds.routers[0]->interfaces[0].is_passive);
}

TEST_CASE("router configs: words in random order load, or are refused") {
  const std::vector<std::string> starts{
      "router bgp 1\nneighbor g peer-group\nneighbor 10.0.0.2 remote-as 1\n", "router ospf\n",
      "route-map m permit 1\n", "interface eth0\n", "ip access-list extended m\n"};
  const std::vector<std::string> commands{"neighbor 10.0.0.2",
                                          "neighbor g",
                                          "network",
                                          "redistribute",
                                          "match ip address",
                                          "set community",
                                          "set metric",
                                          "ip route",
                                          "access-list m",
                                          "ip prefix-list m",
                                          "bgp community-list 1",
                                          "permit",
                                          "route-map",
                                          "router bgp",
                                          "ip address",
                                          "call",
                                          "aggregate-address",
                                          "interface"};
  const std::vector<std::string> words{"m",         "g",         "1",   "0",   "permit",
                                       "10.0.0.2",  "1.0.0.0/8", "any", "in",  "peer-group",
                                       "route-map", "static",    "seq", "1:1", "ip"};
  RandomStream random(1, 0, Purpose::kTest);
  int loaded = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string lines = starts[random.below(starts.size())];
    for (int line = 0; line < 2; ++line) {
      lines += (random.below(3) == 0 ? "no " : "") + commands[random.below(commands.size())];
      for (std::uint64_t count = random.below(4); count > 0; --count) {
        lines += " " + words[random.below(words.size())];
      }
      lines += "\n";
    }
    try {
      loaded += load_frr_lines(lines, true).routers.size() == 1 ? 1 : 0;
    } catch (const InputError& error) {
      REQUIRE(std::string_view(error.what()).starts_with("a.conf:"));
    }
  }
  CHECK(loaded > 300);
}

}  // namespace
}  // namespace fedsim::testing
