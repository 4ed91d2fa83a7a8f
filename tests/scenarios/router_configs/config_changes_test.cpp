#include "tests/scenarios/router_configs/config_fixture.hpp"

namespace fedsim::testing {
namespace {

const std::string kSessionAtA = "router bgp 1\n neighbor 10.0.0.2 remote-as 2\n";
const std::string kSessionAtB = "router bgp 2\n neighbor 10.0.0.1 remote-as 1\n";

/// Types each text at a router, a second apart and at line 20 of s.yaml.
Reconfigurations type_lines(ConfiguredNetwork& network,
                            const std::vector<std::pair<std::uint32_t, std::string>>& texts) {
  std::vector<TimedConfigLines> entries;
  entries.reserve(texts.size());
  for (const auto& [router, text] : texts) {
    entries.push_back(
        {static_cast<int>(entries.size() + 1) * 1s, NodeId{router}, text, "s.yaml", 20});
  }
  return apply_config_lines(entries, network.routers, network.drafts, {});
}

const RouterConfig& ordered_config(const Reconfigurations& changes, std::size_t order) {
  return *std::get<Reconfigure>(changes.orders.at(order).order).config;
}

TEST_CASE("router configs: typed lines change only what they name") {
  ConfiguredNetwork network = load_frr_pair(kSessionAtA + " network 1.0.0.0/8\n", kSessionAtB);
  SUBCASE("in a loaded router") {}
  SUBCASE("in a router without a text") {
    network.drafts.clear();
  }
  RouterConfig tuned = *network.routers[0];
  tuned.processing.per_update = 1ms;
  tuned.networks.push_back({config_prefix("3.0.0.0/8")});
  tuned.neighbors[0].settings = std::make_shared<NeighborSettings>(NeighborSettings{.mrai = 250ms});
  network.routers[0] = std::make_shared<RouterConfig>(tuned);

  const auto changes =
      type_lines(network, {{0,
                            "route-map m permit 1\n set weight 3\nrouter bgp 1\n"
                            " neighbor 10.0.0.2 route-map m in\n no network 1.0.0.0/8"},
                           {0, "no route-map m\ninterface eth0\n shutdown"}});
  REQUIRE(changes.orders.size() == 2);
  const RouterConfig& first = ordered_config(changes, 0);
  CHECK(*first.neighbors[0].settings == NeighborSettings{.in = {.route_map = "m"}, .mrai = 250ms});
  CHECK(first.neighbors[0].arc == arc_of(0, false));
  CHECK(first.networks == std::vector<AnnouncedNetwork>{{config_prefix("3.0.0.0/8")}});
  CHECK(first.processing.per_update == 1ms);
  CHECK(first.policy->route_maps.contains("m"));
  CHECK(first.interfaces == tuned.interfaces);
  CHECK(ordered_config(changes, 1).interfaces[0].is_shut_down);
  check_warning(changes.warnings, "s.yaml:23: route map 'm' is not defined");
  CHECK(network.routers[0]->networks == tuned.networks);
}

TEST_CASE("router configs: a neighbour that comes and goes keeps its place") {
  ConfiguredNetwork network =
      load_frr_pair("router bgp 1\n neighbor 10.0.0.9 remote-as 9\n", "router bgp 2\n");
  const auto changes = type_lines(
      network, {{0, kSessionAtA}, {1, kSessionAtB}, {0, "router bgp\n no neighbor 10.0.0.2"}});
  const NeighborConfig& at_a = network.routers[0]->neighbors.at(1);
  const NeighborConfig& at_b = network.routers[1]->neighbors.at(0);
  CHECK((at_a.settings->is_shut_down && at_b.settings->is_shut_down));
  CHECK((at_a.peer == NodeId{1} && at_b.peer == NodeId{0} && at_b.place_at_peer == 1));
  CHECK(at_a.dials != at_b.dials);
  REQUIRE(changes.orders.size() == 3);
  CHECK_FALSE(ordered_config(changes, 0).neighbors.at(1).settings->is_shut_down);
  CHECK(ordered_config(changes, 0).neighbors.at(1).arc == at_a.arc);
  CHECK_FALSE(ordered_config(changes, 1).neighbors.at(0).settings->is_shut_down);
  CHECK(ordered_config(changes, 2).neighbors.at(1).settings->is_shut_down);
  CHECK(changes.warnings.empty());
}

TEST_CASE("router configs: either end can break a session, and either can mend it") {
  ConfiguredNetwork network = load_frr_pair(kSessionAtA, kSessionAtB);
  const auto changes = type_lines(network, {{0, "router bgp 1\n neighbor 10.0.0.2 password x"},
                                            {1, "router bgp 2\n neighbor 10.0.0.1 password x"},
                                            {1, "router bgp 2\n neighbor 10.0.0.1 passive"}});
  check_warning(changes.warnings, "s.yaml:20: no session with 10.0.0.2: the passwords differ");
  REQUIRE(changes.orders.size() == 5);
  CHECK(ordered_config(changes, 0).neighbors[0].settings->is_shut_down);
  CHECK((changes.orders[2].router == NodeId{0} && changes.orders[2].at == 2s));
  CHECK_FALSE(ordered_config(changes, 2).neighbors[0].settings->is_shut_down);
  CHECK_FALSE(ordered_config(changes, 3).neighbors[0].dials);
  CHECK(ordered_config(changes, 4).neighbors[0].dials);
}

TEST_CASE("router configs: a wrong AS at the start can be put right") {
  ConfiguredNetwork network =
      load_frr_pair("router bgp 1\n neighbor 10.0.0.2 remote-as 3\n", kSessionAtB);
  const auto changes = type_lines(network, {{0, kSessionAtA}});
  CHECK(network.routers[0]->neighbors[0].settings->is_shut_down);
  CHECK(network.routers[1]->neighbors[0].peer == NodeId{0});
  CHECK_FALSE(ordered_config(changes, 0).neighbors[0].settings->is_shut_down);
  CHECK(ordered_config(changes, 0).neighbors[0].remote_as == 2);
}

TEST_CASE("router configs: typed lines are refused where they stand in the scenario") {
  const auto type_at = [](std::uint32_t router, const std::string& text) {
    return [=] {
      ConfiguredNetwork network = load_frr_pair(kSessionAtA, "");
      return type_lines(network, {{router, text}});
    };
  };
  check_refusal(type_at(0, "router bgp 1\n neighbor 10.0.0.7 shutdown"),
                "s.yaml:21: there is no neighbor");
  check_refusal(type_at(0, "frobnicate"), "s.yaml:20: 'frobnicate' is not supported");
  check_refusal(type_at(0, "int eth0\n ip address 10.9.0.1/24"),
                "addresses of interfaces cannot change");
  check_refusal(type_at(0, "int eth7\n shutdown"), "has no interface 'eth7'");
  check_refusal(type_at(1, "router bgp 2"), "cannot start to speak BGP");
}

}  // namespace
}  // namespace fedsim::testing
