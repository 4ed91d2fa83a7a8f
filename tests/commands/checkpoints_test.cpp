#include <doctest/doctest.h>
#include <sys/resource.h>

#include <csignal>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"
#include "tests/support/failing_ases.hpp"

namespace fedsim::testing {
namespace {

class SavingUser : public User {
 protected:
  static Words run_words(Words options, const Words& more = {}) {
    options.insert(options.begin(), {"run", "s.yaml", "--out", "out", "--worker-timeout", "60s"});
    options.insert(options.end(), more.begin(), more.end());
    return options;
  }

  /// The number of the newest state, or 0.
  [[nodiscard]] int newest_state() const {
    int newest = 0;
    std::error_code absent;
    for (const auto& entry :
         std::filesystem::directory_iterator(path() / "out/checkpoints", absent)) {
      if (const std::string name = entry.path().filename(); name.starts_with("state-")) {
        newest = std::max(newest, std::stoi(name.substr(name.find('-') + 1)));
      }
    }
    return newest;
  }

  /// Sends a signal once the run has written a checkpoint, unless it ends first.
  Outcome stop_after_a_checkpoint(const Words& words, int signal) {
    const int before = newest_state();
    Process run(path(), words);
    REQUIRE(eventually([&] { return newest_state() > before || !is_running(run.pid()); }));
    kill(-run.pid(), signal);
    return run.wait();
  }

  [[nodiscard]] std::map<std::string, std::string> files_in(const std::string& folder) const {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path() / folder)) {
      const std::string name = entry.path().lexically_relative(path() / folder);
      if (entry.is_regular_file() && name != "run.json") {
        files[name] = read((std::filesystem::path(folder) / name).string());
      }
    }
    return files;
  }

  /// Compares `out` with a plain run, and removes it.
  void check_undisturbed_bytes(const Words& options) {
    const auto found = files_in("out");
    remove_all(path() / "out");
    succeeds(run_words(options));
    const auto expected = files_in("out");
    remove_all(path() / "out");
    CHECK(found.size() == expected.size());
    for (const auto& file : expected) {
      CHECK_MESSAGE((found.contains(file.first) && found.at(file.first) == file.second),
                    file.first);
    }
  }
};

}  // namespace

TEST_CASE_FIXTURE(SavingUser,
                  "checkpoints: a run that is stopped again and again gives the same files") {
  write("s.yaml", kFailingAses);
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    const Words options{"--mode", mode, "--series", "500ms", "--duration", "40s"};
    for (const int signal : {SIGTERM, SIGKILL, SIGINT}) {
      const Words saving{"--resume", "--checkpoint-every", "700ms", "--workers",
                         signal == SIGKILL ? "1" : "3"};
      const Outcome outcome = stop_after_a_checkpoint(run_words(options, saving), signal);
      CHECK_MESSAGE(outcome.status != 2, outcome.err);
    }
    succeeds(run_words(options, {"--resume", "--checkpoint-every", "10s"}));
    CHECK(names_in("out/mrt/updates").size() == 4);
    check_undisturbed_bytes(options);
  }
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: a signal leaves one, long before the next is due") {
  // No packet crosses the border, so one window lasts as long as it can.
  write("s.yaml", R"(
duration: 1000000s
nodes: [{name: a, domain: x}, {name: b, domain: x}, {name: c, domain: y}]
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, type: udp, from: a, to: b, payload: 100, interval: 10us}]
)");
  for (const std::string mode : {"sequential", "conservative", "federated"}) {
    CAPTURE(mode);
    for (const int leg : {1, 2}) {
      Process run(path(), run_words({"--mode", mode, "--resume", "--workers", "2"}));
      if (mode == "sequential") {
        run.wait_until_busy();
      } else {
        std::ignore = run.busy_workers(2);
      }
      kill(run.pid(), SIGTERM);
      const Outcome outcome = run.wait();
      INFO(outcome.err);
      CHECK(outcome.status == 1);
      CHECK(has(outcome.err,
                leg == 1 ? "starts from the beginning" : "resuming from the checkpoint"));
      CHECK(has(outcome.err, "--resume goes on from the checkpoint at"));
      CHECK(outcome.err.ends_with("fedsim: interrupted\n"));
      CHECK(newest_state() == leg);
    }
    remove_all(path() / "out");
  }
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: a second signal does not wait for the interval") {
  write("s.yaml", kCongestedChain);
  Process run(path(), run_words({"--duration", "1000000s", "--interval", "100000s", "--resume"}));
  std::ignore = run.busy_workers(2);
  REQUIRE(eventually([&] {
    kill(run.pid(), SIGINT);
    return !is_running(run.pid());
  }));
  CHECK(run.wait().status == 1);
  CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: a run outlives a killed worker") {
  write("s.yaml", kCongestedChain);
  for (const std::string mode : {"conservative", "federated"}) {
    Process run(path(), run_words({"--mode", mode, "--duration", "1000000s", "--checkpoint-every",
                                   "5s", "--workers", "2"}));
    REQUIRE(eventually([&] { return newest_state() > 0; }));
    kill(run.busy_workers(2).back(), SIGKILL);
    REQUIRE(eventually([&] { return has(run.err(), "going back to the checkpoint at"); }));
    const int before = newest_state();
    CHECK(eventually([&] { return newest_state() > before; }));
    kill(run.pid(), SIGKILL);
    run.wait();
    remove_all(path() / "out");
  }
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: those of another run are refused, and kept") {
  write("s.yaml", kCongestedChain);
  const Words options{"--duration", "1000000s", "--checkpoint-every", "1s"};
  {
    const Process run(path(), run_words(options));
    REQUIRE(eventually([&] { return newest_state() > 0; }));
    is_refused(run_words(options, {"--resume"}), "another run is using");
  }
  stop_after_a_checkpoint(run_words(options, {"--resume"}), SIGTERM);
  const auto before = files_in("out");
  is_refused(run_words(options), "go on with 'fedsim run --resume'");
  is_refused({"compare", "s.yaml", "--out", "out"}, "a run that has not finished");
  const std::map<Words, std::string> differences{
      {{"--seed", "2"}, "it has 'seed: 1' where this run has 'seed: 2'"},
      {{"--set", "flows.last.payload=999"}, "payload: 999"},
      {{"--mode", "sequential"}, "it has --mode federated where this run has --mode sequential"},
      {{"--precision", "1%"}, "it has --precision 0.05 where this run has --precision 0.01"},
      {{"--domains", "3"}, "partition.json"}};
  for (const auto& [change, difference] : differences) {
    Words more = change;
    more.emplace_back("--resume");
    is_refused(run_words(options, more), difference);
  }
  CHECK((files_in("out") == before));
  const Outcome automatic =
      stop_after_a_checkpoint(run_words(options, {"--mode", "auto", "--resume"}), SIGTERM);
  CHECK_MESSAGE(has(automatic.err, "resuming from the checkpoint"), automatic.err);
}

TEST_CASE_FIXTURE(SavingUser,
                  "checkpoints: a comparison resumes, and counts the time of all legs") {
  write("s.yaml", kCongestedChain);
  for (const std::string mode : {"sequential", "conservative"}) {
    CAPTURE(mode);
    Words words = run_words({"--mode", mode, "--duration", "20s", "--resume"});
    words.front() = "compare";
    words.insert(words.end(), {"--checkpoint-every", "1ms"});
    REQUIRE(stop_after_a_checkpoint(words, SIGTERM).status == 1);
    words.back() = "10s";
    CHECK(has(succeeds(words).err, "resuming from the checkpoint"));
    CHECK(read("out/trial/flows.csv") == read("out/baseline/flows.csv"));
    CHECK_FALSE(names_in("out").contains("checkpoints"));

    const auto leg = json("out/trial/run.json");
    const auto whole = json("out/compare.json")["trial"];
    for (const std::string time : {"simulation_s", "critical_path_s"}) {
      const double earlier = leg["resumed"]["earlier_" + time];
      CHECK(earlier > 0);
      CHECK(whole[time].get<double>() == doctest::Approx(leg[time].get<double>() + earlier));
    }
  }
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: --resume leaves a finished result as it is") {
  write("s.yaml", kCongestedChain);
  succeeds(run_words({"--checkpoint-every", "1s"}));
  CHECK_FALSE(names_in("out").contains("checkpoints"));
  const std::string facts = read("out/run.json");
  CHECK(has(succeeds(run_words({"--resume", "--workers", "1"})).err, "already finished"));
  is_refused(run_words({"--resume", "--seed", "5"}), "'seed: 5'");
  is_refused(run_words({"--resume", "--shadow", "off"}), "--shadow off");
  CHECK(read("out/run.json") == facts);
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: a result is finished whatever cores it was cut for") {
  write("s.yaml", succeeds({"generate", "tree", "--duration", "100ms"}).out);
  succeeds(run_words({"--mode", "conservative", "--threads", "2"}));
  CHECK(has(succeeds(run_words({"--mode", "conservative", "--resume", "--threads", "1"})).err,
            "already finished"));
  is_refused(run_words({"--mode", "conservative", "--resume", "--domains", "3"}), "partition.json");
}

TEST_CASE_FIXTURE(SavingUser, "checkpoints: a write that fails leaves the last one") {
  write("s.yaml", kCongestedChain);
  const Words options{"--mode", "sequential", "--duration", "60s"};
  const Words words = run_words(options, {"--checkpoint-every", "20ms", "--resume"});
  REQUIRE(stop_after_a_checkpoint(words, SIGTERM).status == 1);
  const auto before = files_in("out");

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{4096, usual.rlim_max};
  setrlimit(RLIMIT_FSIZE, &tight);
  Process run(path(), words);
  setrlimit(RLIMIT_FSIZE, &usual);
  const Outcome outcome = run.wait();
  CHECK(outcome.status == 1);
  CHECK_MESSAGE(has(outcome.err, "cannot write 'out/checkpoints/state.part'"), outcome.err);
  CHECK((files_in("out") == before));

  succeeds(run_words(options, {"--checkpoint-every", "30s", "--resume"}));
  CHECK(json("out/run.json")["resumed"]["from_s"] > 0);
  check_undisturbed_bytes(options);
}

}  // namespace fedsim::testing
