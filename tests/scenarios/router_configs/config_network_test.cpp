#include <filesystem>
#include <tuple>

#include "scenarios/router_configs/folder/config_files.hpp"
#include "tests/scenarios/router_configs/config_fixture.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

std::string config_with_address(const std::string& address) {
  return "interface eth0\n ip address " + address + "\n";
}

void write_nested(ScratchFolder& folder, const std::string& name, const std::string& text) {
  std::filesystem::create_directories((folder.path() / name).parent_path());
  folder.write(name, text);
}

TEST_CASE("router configs: a folder may mix its layouts") {
  ScratchFolder folder;
  write_nested(folder, "a.cfg",
               "\xef\xbb\xbfINTERFACE Gi0/0\r\n IP ADDRESS 10.0.0.1 255.255.255.0\r\n");
  write_nested(folder, "b/zebra.conf", config_with_address("10.0.0.2/24"));
  write_nested(folder, "b/bgpd.conf", "router bgp 2\n");
  write_nested(folder, "b/routes.json", "{}");
  write_nested(folder, "c/etc/frr/frr.conf", config_with_address("10.0.0.3/24") + "router bgp 3\n");
  write_nested(folder, "c/etc/frr/bgpd.conf", "router bgp 33\n");
  write_nested(folder, "d-zebra.conf", config_with_address("10.0.1.4/24"));
  write_nested(folder, "e.txt", config_with_address("10.0.1.5/24"));
  write_nested(folder, "README", "Five routers.\n");
  write_nested(folder, ".git/frr.conf", "");
  const auto network = load_texts(read_config_folder(folder.path()));
  CHECK(network.names == std::vector<std::string>{"a", "b", "c", "d", "e"});
  CHECK(network.routers[1]->as_number == 2);
  CHECK(network.routers[2]->as_number == 3);
  CHECK(network.links.size() == 4);
  check_warning(network.warnings, "c/etc/frr/bgpd.conf: is not read");

  check_refusal([&] { return read_config_folder(folder.path() / "none"); },
                "cannot be read as a folder");
  check_refusal([] { return load_texts({}); }, "holds no router configuration");
  check_refusal([] { return load_texts({{"a.cfg", ""}, {"a.conf", ""}}); }, "as does a.cfg");
}

TEST_CASE("router configs: a Kathara lab links within collision domains") {
  std::vector<ConfigText> lab{
      {"lab.conf",
       "LAB_VERSION=2\nr[0]=\"A\"\nr[1]=B\nr[image]=\"x\"\npc[0]=A/00:00:00:00:00:01\nfar[0]=C\n"},
      {"r/etc/quagga/bgpd.conf", "hostname bgpd\nrouter bgp 1\n"}};
  check_refusal([&] { return load_texts(lab); },
                "no interface has an IPv4 address on r: a Kathara lab needs");
  lab.push_back({"r.startup",
                 "ip address add 10.0.0.1/24 dev eth0\nip -6 addr add ::1/64 dev eth0\n"
                 "/sbin/ifconfig eth1 10.0.1.1 netmask 255.255.255.252 up; zebra -d\n"});
  lab.push_back({"pc.startup",
                 "ifconfig eth0 10.0.0.2/24 up\nroute add default gw 10.0.0.1 dev eth0\n"
                 "ip route add 9.0.0.0/8 via 10.0.0.9 # spare\n"});
  lab.push_back({"far.startup", "ip a add dev eth0 10.0.0.2/24\n"});
  const auto network = load_texts(lab);
  REQUIRE(network.names == std::vector<std::string>{"far", "pc", "r"});
  REQUIRE(network.links.size() == 1);
  CHECK(network.links[0].a == NodeId{1});
  CHECK(network.routers[1]->static_routes ==
        std::vector<StaticRoute>{{Prefix{}, config_address("10.0.0.1")},
                                 {config_prefix("9.0.0.0/8"), config_address("10.0.0.9")}});
  CHECK(network.routers[2]->interfaces[1].length == 30);
  CHECK_FALSE(network.routers[2]->requires_ebgp_policy);
  lab.push_back({"x.startup", "\nip addr add $HOME dev eth0\n"});
  check_refusal([&] { return load_texts(lab); },
                "x.startup:2: 'ip addr add $HOME dev eth0' is not supported");
}

TEST_CASE("router configs: a shared subnet is a mesh of links") {
  const auto network =
      load_texts({{"c.conf", config_with_address("10.0.0.3/24")},
                  {"a.conf", config_with_address("10.0.0.1/24") + " bandwidth 100\n"},
                  {"b.conf", config_with_address("10.0.0.2/25") + " bandwidth 10\n"},
                  {"d.conf", config_with_address("10.0.0.200/24")}});
  REQUIRE(network.links.size() == 5);  // b cannot see d.
  check_warning(network.warnings, "b.conf:2: 'a' has this subnet as 10.0.0.0/24");
  for (std::size_t link = 0; link < network.links.size(); ++link) {
    const auto [a, b, bandwidth] = network.links[link];
    const auto& at_a = network.routers[index(a)]->interfaces;
    const auto& at_b = network.routers[index(b)]->interfaces;
    const auto out = std::ranges::find(at_a, arc_of(link, false), &Interface::arc);
    const auto back = std::ranges::find(at_b, arc_of(link, true), &Interface::arc);
    REQUIRE((out != at_a.end() && back != at_b.end()));
    CHECK(out->far_address == back->address);
    CHECK(back->far_address == out->address);
    const double expected = a == NodeId{1} || b == NodeId{1} ? 1e7 : a == NodeId{0} ? 1e8 : 0;
    CHECK(bandwidth.value_or(BitRate{}).bits_per_second() == expected);
  }
}

TEST_CASE("router configs: an address may be on two routers only where it is not in use") {
  const std::string same = config_with_address("10.0.0.1/24");
  check_refusal(
      [&] {
        return load_texts({{"a.conf", same}, {"b.conf", same}});
      },
      "b.conf:2: 10.0.0.1 is also an address of 'a', at a.conf:2");
  const auto spare = load_texts({{"a.conf", same + " shutdown\n"},
                                 {"b.conf", same},
                                 {"c.conf", config_with_address("10.0.0.2/24")}});
  REQUIRE(spare.links.size() == 1);
  CHECK(spare.links[0].a == NodeId{1});
}

TEST_CASE("router configs: sessions are wired by their addresses") {
  const auto network = load_frr_pair(
      "router bgp 1\n neighbor 10.0.0.2 remote-as external\n neighbor 2.2.2.2 remote-as 2\n"
      " neighbor 2.2.2.2 ebgp-multihop 2\n neighbor 2.2.2.2 update-source lo\n",
      "router bgp 2\n neighbor 10.0.0.1 remote-as 1\n neighbor 1.1.1.1 remote-as 1\n"
      " neighbor 1.1.1.1 disable-connected-check\n");
  CHECK(network.warnings.empty());
  const auto& at_a = network.routers[0]->neighbors;
  const auto& at_b = network.routers[1]->neighbors;
  // Only a dials from its loopback; on the link, the higher router id wins.
  CHECK((at_a[0].dials && !at_b[0].dials && at_a[0].arc == kNoArc));
  CHECK(at_b[0].local_address == config_address("2.2.2.2"));
  CHECK((!at_a[1].dials && at_b[1].dials));
  CHECK(at_a[1].remote_as == 2);
  CHECK((at_a[1].peer == NodeId{1} && at_a[1].place_at_peer == 1));
  CHECK((at_a[1].arc == arc_of(0, false) && at_b[1].arc == arc_of(0, true)));
}

TEST_CASE("router configs: a session that cannot come up says why") {
  const std::string a = "router bgp 1\n neighbor 10.0.0.2 remote-as 2\n";
  const std::string b = "router bgp 2\n neighbor 10.0.0.1 remote-as 1\n";
  const std::vector<std::tuple<std::string, std::string, std::string>> cases{
      {a, "router bgp 3\n neighbor 10.0.0.1 remote-as 1\n",
       "a.conf:6: no session with 10.0.0.2: this router expects AS 2, but the other end is in AS "
       "3"},
      {a + " neighbor 10.0.0.2 local-as 7\n", b, "that router, at b.conf:6, expects AS 1"},
      {a + " bgp confederation identifier 9\n", b, "the other end is in AS 9"},
      {a, "", "has no neighbor line"},
      {"router bgp 1\n neighbor 10.0.0.9 remote-as 2\n", "", "no router has that address"},
      {a + " neighbor 10.0.0.2 passive\n", b + " neighbor 10.0.0.1 passive\n",
       "both ends are passive"},
      {a + " neighbor 10.0.0.2 password x\n", b, "the passwords differ"},
      {"router bgp 1\n neighbor 2.2.2.2 remote-as 1\n",
       "router bgp 1\n neighbor 1.1.1.1 remote-as 1\n", "see 'update-source'"},
      {"router bgp 1\n neighbor 2.2.2.2 remote-as 2\n", b, "has no 'ebgp-multihop'"}};
  for (const auto& [at_a, at_b, reason] : cases) {
    const auto network = load_frr_pair(at_a, at_b);
    check_warning(network.warnings, reason);
    CHECK(network.routers[0]->neighbors[0].peer == kNoNode);
  }
}

TEST_CASE("router configs: an external session needs a TTL that reaches") {
  const auto load_row = [](const std::string& hops) {
    const auto end = [&](const std::string& own, const std::string& other) {
      return config_with_address("10.0." + own + ".1/24") + "router bgp " + own +
             "\n neighbor 10.0." + other + ".1 remote-as external\n neighbor 10.0." + other +
             ".1 ebgp-multihop " + hops + "\n";
    };
    return load_texts({{"a.conf", end("1", "3")},
                       {"b.conf", config_with_address("10.0.1.2/24") + " ip address 10.0.2.1/24\n"},
                       {"c.conf", config_with_address("10.0.2.2/24") + " ip address 10.0.3.2/24\n"},
                       {"d.conf", end("3", "1")}});
  };
  check_warning(load_row("2").warnings, "has a TTL of 2");
  CHECK(load_row("3").routers[0]->neighbors[0].peer == NodeId{3});
}

}  // namespace
}  // namespace fedsim::testing
