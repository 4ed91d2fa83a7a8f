#include <doctest/doctest.h>

#include "tests/commands/user.hpp"

namespace fedsim::testing {
namespace {

// The upper areas are empty at first.
const std::string kRadioYaml =
    "duration: 4s\n"
    "radio: {nodes: [[100, 100], [300, 100], {at: [500, 100], moves: [[1s, 450, 250, 50]]}],\n"
    "        field: [800, 800], areas: [2, 2]}\n"
    "flows: [{name: f, type: udp, from: m0, to: m2, interval: 100ms, stop: 3s}]\n";

TEST_CASE_FIXTURE(User, "the flow records of a gateway's wire add up to its row of links.csv") {
  write("s.yaml",
        "duration: 20s\nnodes: [{name: server, domain: wired}]\n"
        "radio: {nodes: [[0, 0], [200, 0], [400, 0]]}\n"
        "links: [{between: [m2, server], rate: 10Mbps, delay: 10ms, netflow: true}]\n"
        "flows: [{type: tcp, from: m0, to: server, bytes: 500kB}]\n");
  succeeds({"run", "s.yaml", "--out", "out"});
  const auto records = table("out/flow_records.csv");
  const auto links = table("out/links.csv");
  REQUIRE(records.size() == 2);
  for (const std::size_t arc : {0, 1}) {
    CHECK(records[arc].at("packets") == links.at(arc).at("sent_packets"));
  }
}

TEST_CASE_FIXTURE(User, "every mode runs radios, and says when it keeps their field whole") {
  write("s.yaml", kRadioYaml);
  const auto counts = nlohmann::json::parse(succeeds({"check", "s.yaml", "--json"}).out);
  CHECK(counts["nodes"] == 3);
  CHECK(counts["links"] == 0);
  CHECK(counts["domains"] == 4);
  for (const auto& [option, domains, is_whole] :
       {std::tuple("--mode=sequential", 1, false), std::tuple("--mode=federated", 4, false),
        std::tuple("--mode=conservative", 1, true), std::tuple("--domains=2", 1, true),
        std::tuple("--mode=auto", 1, false)}) {
    const std::string flag = option;
    CAPTURE(flag);
    CHECK(has(succeeds({"run", "s.yaml", "--out", "out", flag}).err, "whole") == is_whole);
    CHECK(json("out/run.json")["domains"] == domains);
    CHECK(json("out/run.json")["packet_hops"] == 60);
    CHECK(table("out/flows.csv").at(0).at("received_packets") == "30");
    CHECK(table("out/links.csv").empty());
  }
  succeeds({"compare", "s.yaml", "--out", "both"});
  succeeds({"report", "both"});
  is_refused({"run", "s.yaml", "--out", "out", "--mode=conservative", "--repartition-every=1s"},
             "cannot be used with radios");
}

}  // namespace
}  // namespace fedsim::testing
