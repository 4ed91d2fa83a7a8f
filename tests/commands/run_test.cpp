#include <doctest/doctest.h>

#include <iterator>
#include <sstream>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "every mode reports a steady flow as arithmetic says") {
  write("s.yaml", kOneSteadyFlow);
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    const Outcome outcome = succeeds({"run", "s.yaml", "--mode", mode, "--out", mode, "--quiet"});
    CHECK(outcome.out + outcome.err == "");

    const Row flow = table(mode + "/flows.csv").at(0);
    CHECK(flow.at("flow") == "steady");
    CHECK(flow.at("sent_packets") == "100");
    CHECK(flow.at("received_packets") == "100");
    CHECK(flow.at("lost_packets") == "0");
    CHECK(flow.at("received_bytes") == "97200");
    CHECK(std::stod(flow.at("mean_delay_s")) == doctest::Approx(0.006));
    CHECK(flow.at("goodput_bps") == "777600");
    CHECK(flow.at("completion_s").empty());

    const auto links = table(mode + "/links.csv");
    REQUIRE(links.size() == 2);
    CHECK(links[0].at("from") + links[0].at("to") + links[1].at("from") == "abb");
    CHECK(std::stod(links[0].at("utilization")) == doctest::Approx(0.05));
    CHECK(links[1].at("sent_packets") == "0");

    const auto intervals = table(mode + "/intervals.csv");
    CHECK(intervals.at(0).at("start_s") == "0");
    CHECK(intervals.back().at("end_s") == "2");
    CHECK(intervals.back().at("converged") == "true");

    const auto report = json(mode + "/run.json");
    CHECK(report["format"] == 1);
    CHECK(report["mode"] == mode);
    CHECK(report["packet_hops"] == 100);
    CHECK(report["unconverged_intervals"] == 0);
    CHECK(report["files"] == names_in(mode));
    std::set<int> processes;
    for (const auto& worker : report["workers"]) {
      processes.insert(worker.at("pid").get<int>());
      CHECK(worker.at("peak_rss_mib") > 0);
    }
    CHECK(processes.size() == (mode == "federated" ? 2 : 1));
    CHECK(report["domains"] == (mode == "sequential" ? 1 : 2));
  }
}

TEST_CASE_FIXTURE(User, "the seed decides the bytes, and the exact modes agree") {
  write("s.yaml", kCongestedChain);
  const auto tables = [&](const std::string& mode, const std::string& seed) {
    succeeds({"run", "s.yaml", "--mode", mode, "--seed", seed, "--out", "out"});
    return read("out/flows.csv") + read("out/links.csv") + read("out/transfers.csv");
  };
  const std::string federated = tables("federated", "5");
  CHECK(federated == tables("federated", "5"));
  CHECK(federated != tables("federated", "6"));
  CHECK(tables("sequential", "5") == tables("conservative", "5"));
}

TEST_CASE_FIXTURE(User, "a run is repeated from its folder alone") {
  write("s.yaml", kCongestedChain);
  succeeds({"run", "s.yaml", "--domains", "3", "--precision", "3%", "--interval", "250ms", "--seed",
            "9", "--set", "defaults.link.queue=7", "--out", "out"});
  std::istringstream repeat(json("out/run.json")["repeat"].get<std::string>() + " --out ../again");
  const Words words(std::next(std::istream_iterator<std::string>(repeat)), {});
  REQUIRE(Process(path() / "out", words).wait().status == 0);
  for (const std::string name : {"flows.csv", "links.csv", "intervals.csv", "scenario.yaml"}) {
    CHECK(read("out/" + name) == read("again/" + name));
  }
}

TEST_CASE_FIXTURE(User, "time series add up to the totals, and leave idle rows out") {
  write("s.yaml", kOneSteadyFlow);
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    succeeds({"run", "s.yaml", "--mode", mode, "--series", "250ms", "--out", "out"});
    for (const std::string name : {"flow_series.csv", "link_series.csv"}) {
      const auto rows = table("out/" + name);
      REQUIRE(rows.size() == 4);
      CHECK(rows[1].at("start_s") == "0.25");
      CHECK(rows[1].at("end_s") == "0.5");
      for (const Row& row : rows) {
        CHECK(row.at("sent_packets") == "25");
      }
    }
  }
}

TEST_CASE_FIXTURE(User, "a transfer has a completion time, or a warning even under --quiet") {
  write("s.yaml", kCongestedChain);
  Words words{"run", "s.yaml", "--mode", "sequential", "--out", "out", "--quiet"};
  CHECK(succeeds(words).err.empty());
  const Row flow = table("out/flows.csv").back();
  CHECK(flow.at("completion_s") == table("out/transfers.csv").at(0).at("completion_s"));
  CHECK(std::stod(flow.at("goodput_bps")) * std::stod(flow.at("completion_s")) ==
        doctest::Approx(160'000));

  words.insert(words.end(), {"--set", "flows.file.bytes=1GB"});
  CHECK(has(succeeds(words).err, "1 of 1 transfer unfinished"));
  CHECK(table("out/transfers.csv").at(0).at("completion_s").empty());
  CHECK(json("out/run.json")["unfinished_transfers"] == 1);
}

TEST_CASE_FIXTURE(User, "names stay text") {
  write("s.yaml", R"(
nodes: [{name: '=1+1', domain: '@x'}, {name: 'a,"b', domain: '<y>'}]
links: [{between: ['=1+1', 'a,"b']}]
flows: [{name: '=1+1', type: udp, from: '=1+1', to: 'a,"b', payload: 10, interval: 1s}])");
  succeeds({"compare", "s.yaml", "--out", "out"});
  CHECK(has(read("out/trial/flows.csv"), "\n'=1+1,"));
  CHECK(has(read("out/trial/links.csv"), "\n'=1+1,\"a,\"\"b\","));
  CHECK(json("out/trial/run.json")["workers"][1]["domain"] == "<y>");
  CHECK(json("out/compare.json")["per_flow"]["delay"]["worst_name"] == "=1+1");
  succeeds({"compare", "out/baseline", "out/trial"});
}

TEST_CASE_FIXTURE(User, "a mode ignores the options of another") {
  write("s.yaml", kOneSteadyFlow);
  succeeds({"run", "s.yaml", "--mode", "sequential", "--domains", "50", "--precision", "1%",
            "--workers", "2", "--out", "out"});
  CHECK(json("out/run.json")["domains"] == 1);
}

TEST_CASE_FIXTURE(User, "a network without labels is cut for the cores, or runs with a hint") {
  write("s.yaml", R"(nodes: [{name: a}, {name: b}]
links: [{between: [a, b]}]
flows: [{name: f, type: tcp, from: a, to: b, bytes: 1kB}])");
  CHECK(has(succeeds({"run", "s.yaml", "--mode", "federated", "--out", "out"}).err, "--domains"));
  CHECK(table("out/flows.csv").at(0).at("received_bytes") == "1000");
  succeeds({"run", "s.yaml", "--mode", "conservative", "--threads", "2", "--out", "out"});
  CHECK(json("out/run.json")["domains"] == 2);
  CHECK(table("out/flows.csv").at(0).at("received_bytes") == "1000");
}

TEST_CASE_FIXTURE(User, "every example runs") {
  int examples = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(FEDSIM_SOURCE_DIR "/scenarios/examples")) {
    if (entry.path().extension() == ".yaml") {
      CAPTURE(entry.path());
      succeeds({"run", entry.path(), "--out", "out"});
      CHECK(json("out/run.json")["packet_hops"] > 0);
      ++examples;
    }
  }
  CHECK(examples > 0);
}

TEST_CASE_FIXTURE(User, "results replace an earlier result, and nothing else") {
  write("s.yaml", kOneSteadyFlow);
  succeeds({"run", "s.yaml", "--series", "1s", "--out", "out"});
  succeeds({"run", "s.yaml", "--seed", "2", "--out", "out/"});
  CHECK(json("out/run.json")["seed"] == 2);
  CHECK_FALSE(names_in("out").contains("flow_series.csv"));

  is_refused({"run", "out/scenario.yaml", "--out", "out"}, "input");
  is_refused({"run", "s.yaml", "--out", "."}, "neither empty nor a fedsim result");
  write("out/notes.txt", "mine");
  is_refused({"compare", "s.yaml", "--out", "out"}, "notes.txt");
  CHECK(read("out/notes.txt") == "mine");
  CHECK(json("out/run.json")["seed"] == 2);
  CHECK(names_in(".") == std::set<std::string>{"out", "s.yaml"});
}

}  // namespace fedsim::testing
