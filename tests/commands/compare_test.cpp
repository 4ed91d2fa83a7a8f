#include <doctest/doctest.h>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "an exact mode has no error, beside floors that are not zero") {
  write("s.yaml", kCongestedChain);
  const Outcome outcome = succeeds({"compare", "s.yaml", "--mode", "conservative", "--out", "out"});
  for (const std::string part : {"chaos floor", "noise floor", "Per domain", "Per link", "Totals",
                                 "\nYes: ", "Completion time", "projected"}) {
    CHECK(has(outcome.out, part));
  }
  const auto comparison = json("out/compare.json");
  for (const std::string level : {"per_flow", "per_domain"}) {
    for (const std::string metric : {"delay", "loss", "goodput"}) {
      CHECK(comparison[level][metric]["worst"] == 0);
      CHECK(comparison[level][metric]["noise_floor"]["rms"] > 0);
      CHECK(comparison[level][metric]["chaos_floor"]["rms"] > 0);
    }
  }
  CHECK(comparison["verdict"]["close"] == true);
  CHECK(comparison["per_link"]["drops"]["worst"] == 0);
  CHECK(comparison["per_link"]["misplaced_drops"]["chaos_floor"] > 0);
  CHECK(comparison["totals"]["lost_packets"]["error"] == 0);
  const double baseline_s = json("out/baseline/run.json")["wall_s"];
  const double trial_s = json("out/trial/run.json")["wall_s"];
  CHECK(comparison["speed_up"]["measured"] == baseline_s / trial_s);
}

TEST_CASE_FIXTURE(User, "only the noise floor's runs get a start jitter, and only for TCP") {
  write("tcp.yaml", kCongestedChain);
  succeeds({"compare", "tcp.yaml", "--out", "out"});
  succeeds({"run", "tcp.yaml", "--mode", "sequential", "--out", "plain"});
  CHECK(read("out/baseline/flows.csv") == read("plain/flows.csv"));
  CHECK(read("out/trial/scenario.yaml") == read("plain/scenario.yaml"));
  CHECK(has(read("out/first-seed/scenario.yaml"), "start_jitter: 20ms"));
  CHECK(has(read("out/second-seed/scenario.yaml"), "start_jitter: 20ms"));

  write("udp.yaml", kOneSteadyFlow);
  succeeds({"compare", "udp.yaml", "--out", "out"});
  CHECK(names_in("out") == std::set<std::string>{"baseline", "compare.json", "second-seed",
                                                 "shifted-1", "shifted-2", "shifted-3", "trial"});
}

TEST_CASE_FIXTURE(User, "the floors of a short run on a small network start every flow") {
  write("s.yaml", R"(
duration: 10ms
defaults: {link: {rate: 10Gbps, delay: 1us}, flow: {type: tcp, bytes: 2MB}}
nodes: [{name: a, domain: east}, {name: b, domain: east}, {name: c, domain: west}]
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: far, from: a, to: c}, {name: near, from: b, to: c}]
)");
  succeeds({"compare", "s.yaml", "--mode", "conservative", "--out", "out"});
  const auto delivered = json("out/compare.json")["per_flow"]["delivered"];
  CHECK(delivered["noise_floor"]["worst"] < 0.01);
  CHECK(delivered["chaos_floor"]["worst"] < 0.01);
  CHECK(read("out/shifted-1/transfers.csv") != read("out/baseline/transfers.csv"));
}

TEST_CASE_FIXTURE(User, "drops on a link that has none make a no, though every flow is right") {
  write("s.yaml", kOneSteadyFlow);
  succeeds({"run", "s.yaml", "--mode", "sequential", "--out", "right"});
  succeeds({"run", "s.yaml", "--mode", "sequential", "--out", "wrong"});
  std::string links = read("wrong/links.csv");
  const std::string row = "a,b,100,";
  write("wrong/links.csv", links.replace(links.find(row) + row.size(), 1, "42"));
  const Outcome outcome = succeeds({"compare", "right", "wrong", "--out", "out"});
  CHECK(has(outcome.out, "\nNo: "));
  CHECK(has(outcome.out, "a to b: 42 against 0"));
  const auto comparison = json("out/compare.json");
  CHECK(comparison["verdict"]["close"] == false);
  CHECK(comparison["per_flow"]["delay"]["worst"] == 0);
  CHECK(comparison["per_link"]["worst_links"][0]["trial"]["dropped_packets"] == 42);
  CHECK(has(succeeds({"report", "out"}).err, "a to b: 42 against 0"));
}

TEST_CASE_FIXTURE(User, "two folders give the errors that the comparison of their runs gave") {
  write("s.yaml", kCongestedChain);
  succeeds({"compare", "s.yaml", "--shadow", "off", "--out", "out"});
  const auto printed = nlohmann::json::parse(
      succeeds({"compare", "out/baseline", "out/trial", "--json", "--out", "again"}).out);
  const auto delay = printed["per_flow"]["delay"];
  CHECK(delay["rms"] > 0);
  CHECK(delay["rms"] == json("out/compare.json")["per_flow"]["delay"]["rms"]);
  CHECK(delay["noise_floor"].is_null());
  CHECK(delay["chaos_floor"].is_null());
  CHECK(delay == json("again/compare.json")["per_flow"]["delay"]);
  is_refused({"compare", "out/baseline", "out/trial", "--out", "out"}, "input");
}

TEST_CASE_FIXTURE(User, "folders that cannot be compared are refused with the reason") {
  write("s.yaml", kOneSteadyFlow);
  succeeds({"run", "s.yaml", "--out", "a"});
  succeeds({"run", "s.yaml", "--seed", "2", "--out", "b"});
  succeeds({"run", "s.yaml", "--duration", "3s", "--out", "longer"});
  succeeds({"compare", "a", "b"});
  is_refused({"compare", "a", "longer"}, "a has 'duration: 2s' where longer has 'duration: 3s'");
  is_refused({"compare", "a", "absent"}, "absent/run.json");
  is_refused({"compare", "a"}, "two result folders");
  is_refused({"compare", "a", "b", "--seed", "3"}, "--seed does not apply");

  const std::string flows = read("b/flows.csv");
  write("b/flows.csv", flows.substr(0, flows.find('\n')));
  is_refused({"compare", "a", "b"}, "lists 0 flows");
  write("b/flows.csv", std::string(flows).replace(flows.find("steady"), 1, "un"));
  is_refused({"compare", "a", "b"}, "flows.csv:2: expected the flow 'steady'");

  auto report = json("b/run.json");
  report["format"] = 99;
  write("b/run.json", report.dump());
  is_refused({"compare", "a", "b"}, "format 99");
}

}  // namespace fedsim::testing
