#include <doctest/doctest.h>
#include <fmt/core.h>

#include "scenarios/import/formats/caida_file.hpp"
#include "scenarios/relationships/address_pool.hpp"
#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim::testing {
namespace {

void refuses_caida(std::string_view text, std::string_view expected) {
  check_refusal([text] { return read_caida(text, "rel.txt"); }, expected);
}

}  // namespace

TEST_CASE("both of CAIDA's formats give the same relationships") {
  for (const std::string_view text :
       {"# source:topology|BGP|1998\n7|4200000000|-1\n3|7|0\n",
        "7|4200000000|-1|bgp\n\n# input clique: 3 7\n 3 | 7 | 0 |bgp,mlp\n||"}) {
    CHECK(starts_like_caida(text));
    const AsRelationships graph = read_caida(text, "rel.txt");
    CHECK(std::ranges::equal(graph.numbers(), std::vector<AsNumber>{3, 7, 4'200'000'000}));
    CHECK(graph.role_of(7, 4'200'000'000) == AsRole::kProvider);
    CHECK(graph.role_of(4'200'000'000, 7) == AsRole::kCustomer);
    CHECK(graph.role_of(7, 3) == AsRole::kPeer);
    CHECK_FALSE(graph.role_of(3, 4'200'000'000).has_value());
    CHECK(graph.has_customers(7));
    CHECK_FALSE(graph.has_customers(3));
  }
  CHECK_FALSE(starts_like_caida("1 2\n2 3\n"));
  CHECK_FALSE(starts_like_caida("# 1|2|0\nbgp: |\n"));
}

TEST_CASE("relationships may have been through a spreadsheet") {
  for (const std::string_view text :
       {"7,3,-1,\"bgp,mlp\"\n,,,", "7;3;-1", "7\t3\t-1", "\"7\"|\"3\"|\"-1\"", "7|3|-1|bgp|"}) {
    CHECK(read_caida(text, "rel.txt").role_of(7, 3) == AsRole::kProvider);
  }
  refuses_caida("1|2|0\n#N/A|3|0", "rel.txt:2: '#N/A' is not an AS number");
  refuses_caida("1|2|0|bgp|3|4|0", "rel.txt:1: expected");
}

TEST_CASE("bad relationships are refused with their line") {
  refuses_caida("# nothing\n", "rel.txt: holds no AS relationships");
  refuses_caida("1|2|0\n1|3", "rel.txt:2: expected 'provider|customer|-1'");
  refuses_caida("1|2|0\n1|3|-", "rel.txt:2: a relationship is -1");
  refuses_caida("1|2|2", "or 0 for peers, not '2'");
  refuses_caida("1|0|0", "rel.txt:1: '0' is not an AS number");
  refuses_caida("4294967296|1|0", "'4294967296' is not an AS number");
  refuses_caida("1|2x|0", "'2x' is not an AS number");
  refuses_caida("5|5|0", "rel.txt:1: AS 5 is paired with itself");
  refuses_caida("1|2|0\n3|4|0\n2|1|0", "rel.txt:3: the relationship of AS 2 and AS 1 repeats");
  refuses_caida("1|2|-1\n2|1|-1", "conflicts with the one on line 1");
  refuses_caida("1|2|-1\n1|2|0", "conflicts with the one on line 1");
}

TEST_CASE("a provider cycle is named, without the ASes above and below it") {
  refuses_caida("9|1|-1\n1|2|-1\n2|3|-1\n3|1|-1\n3|4|-1\n4|5|-1\n",
                "rel.txt:4: a provider cycle, where each AS is the provider of the next: "
                "3 > 1 > 2 > 3");
  std::string ring;
  for (int as = 1; as <= 1000; ++as) {
    ring += fmt::format("{}|{}|-1\n", as, as % 1000 + 1);
  }
  refuses_caida(ring, "18 > 19 > ... > 1000");
}

TEST_CASE("a bare CAIDA file is a topology with default traffic") {
  const Scenario scenario = ScenarioFiles().load("20|3|-1\n20|100|0\n").scenario;
  CHECK(scenario.nodes ==
        std::vector<NodeSpec>{{"as3", "", 3}, {"as20", "", 20}, {"as100", "", 100}});
  CHECK(scenario.links == std::vector<LinkSpec>{{NodeId{1}, NodeId{0}}, {NodeId{1}, NodeId{2}}});
  CHECK_FALSE(scenario.flows.empty());
  CHECK(scenario.routing == nullptr);
}

TEST_CASE("an address pool goes round what is taken, and on to its next range") {
  const auto prefix = [](std::string_view text) { return parse_prefix(text).value_or(Prefix{}); };
  AddressPool pool({prefix("10.0.0.0/28"), prefix("10.9.0.0/31")},
                   {prefix("10.0.0.5/32"), prefix("10.0.0.4/30"), prefix("0.0.0.0/0")});
  CHECK(pool.take(32) == prefix("10.0.0.1/32"));
  CHECK(pool.take(30) == prefix("10.0.0.8/30"));
  CHECK(pool.take(30) == prefix("10.0.0.12/30"));
  CHECK(pool.take(31) == prefix("10.9.0.0/31"));
  CHECK_FALSE(pool.try_take(32).has_value());
  CHECK(AddressPool({prefix("100.0.0.0/8")}).take(32) == prefix("172.16.0.1/32"));
}

}  // namespace fedsim::testing
