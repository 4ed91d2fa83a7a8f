#include <doctest/doctest.h>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "help and version go to standard output") {
  CHECK(succeeds({"--version"}).out == "fedsim " FEDSIM_VERSION "\n");
  const std::string overview = succeeds({"--help"}).out;
  for (const std::string command :
       {"run", "compare", "report", "check", "generate", "partition", "worker"}) {
    CAPTURE(command);
    CHECK(has(overview, "\n  " + command + " "));
    const Outcome help = succeeds({command, "--help"});
    CHECK(has(help.out, "Examples:\n  fedsim " + command));
    CHECK(help.err.empty());
    CHECK(succeeds({"help", command}).out == help.out);
  }
  CHECK(has(succeeds({"generate", "campus", "-h"}).out, "--seed"));
}

TEST_CASE_FIXTURE(User, "a mistyped name gets a suggestion") {
  is_refused({}, "Usage:");
  is_refused({"comapre"}, "did you mean 'compare'?");
  is_refused({"generate", "campsu"}, "did you mean 'campus'?");
  is_refused({"run", "s.yaml", "--out", "out", "--precison=1%"}, "did you mean '--precision'?");
  is_refused({"run", "s.yaml", "--out", "out", "--mode", "federate"}, "did you mean 'federated'?");
  is_refused({"run", "s.yaml", "--ou", "out"}, "unknown option '--ou'");
  is_refused({"run", "s.yaml", "-out", "out"}, "did you mean '--out'?");
}

TEST_CASE_FIXTURE(User, "a word that belongs elsewhere is answered with where") {
  write("s.yaml", kOneSteadyFlow);
  is_refused({"s.yaml"}, "fedsim run s.yaml --out results");
  is_refused({"run", "s.yaml"}, "usage: fedsim run SCENARIO --out DIR");
  is_refused({"completion", "csh"}, "not one of bash, zsh");
  is_refused({"run", "s.yaml", "--method", "top"}, "called --partition");
  is_refused({"partition", "s.yaml", "--partition", "top"}, "called --method");
  is_refused({"compare", "s.yaml", "--audit", "2"}, "an option of 'fedsim run'");
  is_refused({"generate", "tree", "--out", "t.yaml"}, "> FILE");
  succeeds({"compare", "s.yaml", "--out", "out/first"});
  is_refused({"report", "out"}, "such as out/first");
  is_refused({"compare", "out/first", "out/first"}, "such as out/first/trial");
}

TEST_CASE_FIXTURE(User, "bad usage is refused with its cause, and writes nothing") {
  write("s.yaml", kOneSteadyFlow);
  is_refused({"run", "s.yaml"}, "--out is required");
  is_refused({"run", "--out", "out"}, "argument is missing");
  is_refused({"run", "s.yaml", "--out", "--quiet"}, "--out");
  is_refused({"run", "absent.yaml", "--out", "out"}, "absent.yaml");
  is_refused({"generate"}, "one of campus, flat, internet, tree");
  is_refused({"tune", "s.yaml"}, "--out is required");
  const std::vector<std::pair<Words, std::string>> mistakes{
      {{"stray"}, "unexpected argument 'stray'"},
      {{"--workers", "-1"}, "--workers"},
      {{"--domains", "0"}, "--domains"},
      {{"--domains", "3"}, "nodes"},
      {{"--precision", "nan"}, "--precision"},
      {{"--precision", "0"}, "--precision"},
      {{"--interval", "0s"}, "--interval"},
      {{"--max-iterations", "1.5"}, "--max-iterations"},
      {{"--shadow", "on"}, "auto, off"},
      {{"--duration", "5 parsecs"}, "--duration"},
      {{"--set", "seed"}, "KEY=VALUE"},
      {{"--set", "sede=2"}, "seed"},
      {{"--seed", "1", "--seed", "2"}, "twice"},
      {{"--hosts", "absent.txt"}, "absent.txt"},
      {{"--slurm", "--listen", "tcp://127.0.0.1:*"}, "choose one"},
      {{"--listen", "ipc://socket"}, "expected tcp://HOST:PORT"},
      {{"--listen", "127.0.0.1:65536"}, "port"},
      {{"--listen", "127.0.0.1", "--key-file", "new/out/key"}, "result folder"},
      {{"--listen", "127.0.0.1", "--key-file", "s.yaml"}, "not replaced"},
      {{"--key-file", "key"}, "only with --listen"},
      {{"--slurm", "--srun-command", "srun '"}, "not closed"},
      {{"--slurm", "--mode", "auto", "--dry-run"}, "name a mode"}};
  for (const auto& [extra, cause] : mistakes) {
    Words words{"run", "s.yaml", "--out", "new/out"};
    words.insert(words.end(), extra.begin(), extra.end());
    is_refused(words, cause);
  }
  CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
}

TEST_CASE_FIXTURE(User, "a worker refuses a bad endpoint or key") {
  permissions(write("key", "something else"), std::filesystem::perms::owner_read);
  is_refused({"worker", "--connect", "127.0.0.1:1"}, "--key-file is required");
  is_refused({"worker", "--connect", "127.0.0.1", "--key-file", "key"}, "port");
  is_refused({"worker", "--connect", "127.0.0.1:1", "--key-file", "absent"}, "absent");
  is_refused({"worker", "--connect", "127.0.0.1:1", "--key-file", "key"}, "key:1: this is not");
  is_refused({"worker", "--connect", "127.0.0.1:1", "--number", "0"}, "use --key-file");
}

TEST_CASE_FIXTURE(User, "a dry run prints the placement, and starts and writes nothing") {
  write("s.yaml", kCongestedChain);
  write("hosts", "slow 4\nfast 2 3.0\n");
  write("placed.csv", succeeds({"run", "s.yaml", "--hosts", "hosts", "--ssh-command", "false",
                                "--dry-run", "--out", "out"})
                          .out);
  const std::vector<Row> rows = table("placed.csv");
  REQUIRE(rows.size() == 2);
  CHECK(rows[1].at("domain") == "west");
  CHECK(rows[1].at("host") == "fast");
  CHECK(rows[1].at("worker") != rows[0].at("worker"));
  CHECK(names_in(".") == std::set<std::string>{"hosts", "placed.csv", "s.yaml"});
}

TEST_CASE_FIXTURE(User, "control characters do not reach the terminal") {
  is_refused({"check", "\x1b[2J.yaml"}, "\\x1b[2J.yaml");
}

TEST_CASE_FIXTURE(User, "check counts the parts, and finds a flow without a path") {
  write("s.yaml", kCongestedChain);
  const auto counts = nlohmann::json::parse(succeeds({"check", "s.yaml", "--json"}).out);
  CHECK(counts["nodes"] == 4);
  CHECK(counts["links"] == 3);
  CHECK(counts["flows"] == 4);
  CHECK(counts["domains"] == 2);

  write("apart.yaml", R"(nodes: [{name: a}, {name: b}, {name: c}]
links: [{between: [a, c]}]
flows: [{name: stranded, type: tcp, from: a, to: b}])");
  is_refused({"check", "apart.yaml"}, "stranded");
}

TEST_CASE_FIXTURE(User, "a domain that an assignment does not list gets a warning") {
  write("s.yaml", "nodes: [a, b]\nlinks: [{between: [a, b]}]\n");
  write("cut.json", R"({"domain_names": ["east"], "assignment": {"a": "east", "b": "EAST"}})");
  CHECK(has(succeeds({"partition", "s.yaml", "--method", "cut.json"}).err,
            "cut.json:1: 'EAST' is not in domain_names"));
}

TEST_CASE_FIXTURE(User, "a generated network is partitioned, and the saved cut is run") {
  write("campus.yaml", succeeds({"generate", "campus", "--duration", "100ms"}).out);
  const Words cut{"partition", "campus.yaml", "--domains", "3", "--json", "--save", "saved.json"};
  write("printed.json", succeeds(cut).out);
  const auto printed = json("printed.json");
  CHECK(printed["lookahead_s"] > 0);
  CHECK(printed["imbalance"] >= 0);
  CHECK(printed["cut_traffic"] <= 1);
  for (const std::string file : {"saved.json", "printed.json"}) {
    succeeds({"run", "campus.yaml", "--partition", file, "--out", "out"});
    CHECK(json("out/run.json")["domains"] == 3);
    CHECK(json("out/partition.json")["assignment"] == printed["assignment"]);
  }
}

}  // namespace fedsim::testing
