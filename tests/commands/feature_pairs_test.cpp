#include <doctest/doctest.h>

#include <csignal>

#include "tests/commands/user.hpp"
#include "tests/support/failing_ases.hpp"

namespace fedsim::testing {
namespace {

/// A run that waits on the loopback interface, and two hosts that are started by hand.
struct RunOnTwoHosts {
  RunOnTwoHosts(const std::filesystem::path& folder, Words words)
      : run(folder, listening(std::move(words))),
        first(folder, joining("first")),
        second(folder, joining("second")) {}

  static Words listening(Words words) {
    words.insert(words.end(), {"--listen", "tcp://127.0.0.1:*", "--key-file", "key", "--workers",
                               "2", "--worker-timeout", "60s"});
    return words;
  }

  [[nodiscard]] Words joining(const std::string& name) const {
    REQUIRE(eventually([this] { return has(run.err(), " --key-file"); }));
    const std::string said = run.err();
    const std::size_t start = said.find("tcp://");
    const std::string endpoint = said.substr(start, said.find(' ', start) - start);
    return {"worker", "--connect", endpoint, "--key-file", "key", "--name", name};
  }

  Process run;
  Process first;
  Process second;
};

TEST_CASE_FIXTURE(User, "BGP with TCP on two hosts is stopped, resumed and reported") {
  write("s.yaml", kFailingAses);
  for (const std::string mode : {"federated", "conservative"}) {
    CAPTURE(mode);
    const Words words{
        "run", "s.yaml", "--mode", mode, "--out", mode, "--resume", "--checkpoint-every", "1s"};
    // On a busy machine, the run may end before the signal comes.
    REQUIRE(eventually([&] {
      remove_all(path() / mode);
      RunOnTwoHosts stopped(path(), words);
      REQUIRE(eventually([&] {
        return exists(path() / mode / "checkpoints/state-1") || !is_running(stopped.run.pid());
      }));
      kill(stopped.run.pid(), SIGTERM);
      const Outcome outcome = stopped.run.wait();
      REQUIRE_MESSAGE((outcome.status == 0 || has(outcome.err, "interrupted")), outcome.err);
      return has(outcome.err, "--resume goes on");
    }));
    is_refused({"report", mode}, "--resume");

    RunOnTwoHosts resumed(path(), words);
    const Outcome outcome = resumed.run.wait();
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    CHECK(has(outcome.err, "resuming from the checkpoint"));
    CHECK(has(outcome.err, "2 workers on 2 hosts"));

    succeeds({"run", "s.yaml", "--mode", mode, "--out", "local"});
    for (const std::string file : {"/flows.csv", "/links.csv", "/routes.csv", "/updates.csv"}) {
      CHECK_MESSAGE(read(mode + file) == read("local" + file), file);
    }
    CHECK(has(succeeds({"report", mode}).err, "BGP settled"));
  }
}

TEST_CASE_FIXTURE(User, "a sweep finds the range at which radios meet, and is reported") {
  write("s.yaml",
        "duration: 4s\n"
        "radio: {nodes: [[100, 100], [300, 100], [500, 100]], field: [800, 400], areas: [2, 1]}\n"
        "flows: [{from: m0, to: m2, interval: 100ms, stop: 3s}]\n");
  succeeds({"sweep", "s.yaml", "--vary", "radio.range=150,250", "--seeds", "2", "--maximize",
            "delivery", "--out", "out"});
  const std::vector<Row> trials = table("out/sweep.csv");
  REQUIRE(trials.size() == 4);
  for (const Row& trial : trials) {
    CHECK(trial.at("delivery_ratio") == (trial.at("radio.range") == "250" ? "1" : "0"));
  }
  CHECK(has(succeeds({"report", "out"}).err, "radio.range = 250"));
}

}  // namespace
}  // namespace fedsim::testing
