#include <doctest/doctest.h>

#include <tuple>

#include "common/errors/errors.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/load/earlier_run.hpp"
#include "tests/support/network_builder.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

TEST_CASE("a saved assignment reads back the same, and replaces nothing but another") {
  ScratchFolder folder;
  Scenario scenario = unlinked_nodes(3);
  scenario.nodes[1].name = "Zürich \"2\"\\";
  const Partition saved{{DomainId{1}, DomainId{0}, DomainId{1}}, {"west", "east"}};
  save_assignment(folder.path() / "cut.json", scenario, {std::vector<DomainId>(3), {"all"}});
  save_assignment(folder.path() / "cut.json", scenario, saved);
  const Partition read = read_assignment(folder.path() / "cut.json", scenario);
  CHECK(read.names == saved.names);
  CHECK(read.domain_of_node == saved.domain_of_node);

  CHECK_THROWS_AS(save_assignment(folder.write("net.yaml", "seed: 1"), scenario, saved),
                  InputError);
  CHECK(folder.read("net.yaml") == "seed: 1");
  CHECK_THROWS_AS(save_assignment(folder.path() / "no/cut.json", scenario, saved), InputError);
}

TEST_CASE("an assignment may number its domains, and sit among other keys") {
  ScratchFolder folder;
  const auto file = folder.write("cut.json", R"({"imbalance": 0.5, "more": {"format": [null]},
      "assignment": {"n2": 2, "n0": 10, "n1": "2"}})");
  const Partition partition = read_assignment(file, unlinked_nodes(3));
  CHECK(partition.names == std::vector<std::string>{"2", "10"});
  CHECK(partition.domain_of_node == std::vector{DomainId{1}, DomainId{0}, DomainId{0}});
}

TEST_CASE("a bad assignment is refused with line and cause") {
  const auto check_refused = [](const std::string& text, const char* cause) {
    ScratchFolder folder;
    CHECK_THROWS_WITH_AS(
        std::ignore = read_assignment(folder.write("cut.json", text), unlinked_nodes(2)),
        doctest::Contains(cause), InputError);
  };
  const std::string start = "{\"assignment\": {\n\"n0\": 0,\n";
  check_refused(R"({"assignment": {"n0": 0}})", "misses 1 of the 2 nodes, first 'n1'");
  check_refused(start + "\"n7\": 1\n}}", "cut.json:3: the scenario has no node 'n7'");
  check_refused(start + "\"n0\": 1}}", "cut.json:3: node 'n0' was already assigned on line 2");
  check_refused(start + "\"n1\": -1}}", "cut.json:3: the domain of node 'n1' must be");
  check_refused(start + "\"n1\": [1]}}", "cut.json:3: the domain of node 'n1' must be");
  check_refused(start + "\"n1\"", "cut.json:3: not valid JSON");
  check_refused(R"({"format": 2})", "only format 1");
  check_refused(R"({"assignment": [0, 1]})", "must map");
  check_refused("{}", "expected JSON with \"assignment\"");
  check_refused(std::string(100'000, '['), "not valid JSON");
}

TEST_CASE("an earlier run gives packets by arc, over time if it has a series") {
  ScratchFolder folder;
  Scenario scenario = unlinked_nodes(2);
  scenario.duration = 8s;
  link_nodes(scenario, 0, 1);
  link_nodes(scenario, 0, 1);
  folder.write("links.csv", "from,to,sent_packets\nn0,n1,5\nn1,n0,0\nn0,n1,0\nn1,n0,40\n");
  CHECK(read_earlier_packets(folder.path(), scenario)[3].total() == 40);

  folder.write("link_series.csv", "start_s,end_s,from,to,sent_packets,link\n6,8,n1,n0,40,1\n");
  const ByPeriod packets = read_earlier_packets(folder.path(), scenario)[3];
  CHECK(packets.amounts[0] == 0);
  CHECK(packets.amounts[6] == doctest::Approx(20));
  CHECK(packets.amounts[7] == doctest::Approx(20));
}

TEST_CASE("a profile of another network is refused") {
  const auto check_refused = [](const std::string& rows, const char* cause) {
    ScratchFolder folder;
    Scenario scenario = unlinked_nodes(2);
    link_nodes(scenario, 0, 1);
    folder.write("links.csv", "from,to,sent_packets\n" + rows);
    CHECK_THROWS_WITH_AS(std::ignore = read_earlier_packets(folder.path(), scenario),
                         doctest::Contains(cause), InputError);
  };
  check_refused("n0,n1,1\nn1,x,1\n", "links.csv:3: the profile is of another network");
  check_refused("n0,n1,1\nn1,n0,1\nn0,n1,1\n", "links.csv:4: the profile is of another network");
  check_refused("", "it has 0 links and the scenario has 1");
  check_refused("n0,n1,many\n", "links.csv:2: sent_packets");
}

}  // namespace
}  // namespace fedsim::testing
