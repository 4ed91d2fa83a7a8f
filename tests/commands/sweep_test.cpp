#include <doctest/doctest.h>

#include <csignal>
#include <fstream>

#include "common/process/shell_words.hpp"
#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {
namespace {

/// Its scenario is one steady flow, unless a test writes another.
struct Sweeper : User {
  Sweeper() { write("s.yaml", kOneSteadyFlow); }

  static Words sweep(const std::string& options, const std::string& out = "out") {
    return split_shell_words("sweep s.yaml --out " + out + " " + options);
  }
  [[nodiscard]] std::size_t logged_trials() const {
    return exists(path() / "out/trials.log") ? std::ranges::count(read("out/trials.log"), '\n') : 0;
  }
};

std::vector<pid_t> children_of(pid_t parent) {
  const std::string number = std::to_string(parent);
  std::ifstream list("/proc/" + number + "/task/" + number + "/children");
  return {std::istream_iterator<pid_t>(list), {}};
}

/// Waits until a sweep with one worker is at a trial that has its own worker, and gives all three.
std::vector<pid_t> processes_below(const Process& sweep) {
  std::vector<pid_t> chain;
  REQUIRE(eventually([&] {
    chain.clear();
    for (auto next = children_of(sweep.pid()); !next.empty(); next = children_of(next.front())) {
      chain.push_back(next.front());
    }
    return chain.size() == 3;
  }));
  return chain;
}

/// Makes the second of three trials take hours.
constexpr const char* kEndlessSecondTrial =
    "--set flows.steady.stop=null --set flows.steady.interval=10us --workers 1 "
    "--vary duration=10ms,1000000s,20ms --mode conservative";

}  // namespace

TEST_CASE_FIXTURE(Sweeper, "a grid gives a row for each trial, with the values that theory gives") {
  const Outcome outcome =
      succeeds(sweep("--vary links.0.delay=5ms..15ms:5ms --vary links.a-b.rate=8Mbps,4Mbps "
                     "--metric links.a-b.utilization --maximize flows.steady.mean_delay_s"));
  const auto rows = table("out/sweep.csv");
  REQUIRE(rows.size() == 6);
  for (int trial = 0; trial < 6; ++trial) {
    const Row& row = rows[trial];
    const int delay_ms = 5 + trial / 2 * 5;
    const int sending_ms = 1 + trial % 2;
    CHECK(row.at("trial") == std::to_string(trial));
    CHECK(row.at("links.0.delay") == std::to_string(delay_ms) + "ms");
    CHECK(row.at("status") == "ok");
    CHECK(std::stod(row.at("mean_delay_s")) * 1e3 == doctest::Approx(delay_ms + sending_ms));
    CHECK(std::stod(row.at("links.a-b.utilization")) == doctest::Approx(0.05 * sending_ms));
    CHECK(row.at("goodput_bps") == "777600");
  }
  CHECK(json("out/sweep.json")["best"] ==
        nlohmann::json{{"links.0.delay", "15ms"}, {"links.a-b.rate", "4Mbps"}});
  CHECK(has(outcome.out, "15ms           4Mbps           0.017"));
  CHECK(names_in(".") == std::set<std::string>{"out", "s.yaml"});

  CHECK(has(succeeds({"report", "out"}).err,
            "is 0.017, with links.0.delay = 15ms and links.a-b.rate = 4Mbps"));
  is_refused({"run", "s.yaml", "--out", "out", "--resume"}, "holds a sweep");
  succeeds({"run", "s.yaml", "--out", "out"});
}

TEST_CASE_FIXTURE(Sweeper, "a trial is the run with its options and seed, and TCP gets a jitter") {
  write("s.yaml", kCongestedChain);
  const std::string options = "--vary precision=2%,20% --seeds 2 --seed 7 --duration 1s";
  CHECK(has(succeeds(sweep(options + " --keep-trials")).err, "start_jitter of 20ms"));
  succeeds(split_shell_words(
      "run s.yaml --out one --precision 20% --seed 8 --duration 1s --set start_jitter=20ms"));
  for (const std::string name : {"flows.csv", "links.csv", "intervals.csv", "scenario.yaml"}) {
    CHECK(read("out/trials/3/" + name) == read("one/" + name));
  }
  double lost = 0;
  for (const Row& flow : table("one/flows.csv")) {
    lost += std::stod(flow.at("lost_packets"));
  }
  const auto trials = table("out/sweep.csv");
  CHECK(std::stod(trials.at(3).at("lost_packets")) == lost);
  CHECK(std::stod(trials.at(3).at("wall_s")) > 0);

  const auto summary = table("out/summary.csv");
  const double first = std::stod(trials[0].at("mean_delay_s"));
  const double second = std::stod(trials[1].at("mean_delay_s"));
  CHECK(first != second);
  CHECK(summary.at(0).at("metric") == "mean_delay_s");
  CHECK(1e3 * std::stod(summary[0].at("ci_high")) ==
        doctest::Approx(1e3 * (first + second + 12.7062 * std::abs(first - second)) / 2));
}

TEST_CASE_FIXTURE(Sweeper,
                  "a search finds the best point, and takes the same path when it resumes") {
  const std::string options =
      "--mode sequential --vary links.0.delay=1ms..200ms --vary flows.steady.payload=100..900 "
      "--minimize delay --max-points 40 ";
  succeeds(sweep(options));
  CHECK(json("out/sweep.json")["best"] ==
        nlohmann::json{{"links.0.delay", "1ms"}, {"flows.steady.payload", "100"}});
  const std::string whole = read("out/sweep.csv");
  CHECK(table("out/sweep.csv").size() == 40);

  const std::string log = read("out/trials.log");
  write("out/trials.log", log.substr(0, log.find('\n', log.size() / 2) + 20));
  CHECK(has(succeeds(sweep(options + "--workers 3")).err, "damaged lines: 1"));
  CHECK(read("out/sweep.csv") == whole);
  CHECK(logged_trials() == 41);
}

TEST_CASE_FIXTURE(Sweeper, "bad keys, values and sizes are refused before any trial") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "nothing to sweep"},
      {"--vary defaults.link.rtae=1Mbps", "did you mean 'rate'"},
      {"--vary presicion=1%", "did you mean 'precision'"},
      {"--vary flows.none.payload=1", "selects no entry"},
      {"--vary links.0.queue=1,2 --vary links.0.rate=1Mbps,fast", "links.0.rate=fast"},
      {"--vary mode=sequential,exact", "'exact' is not one of"},
      {"--vary partition=nothing", "names no method"},
      {"--vary duration=1s --duration 2s", "gives this key too"},
      {"--vary seed=1,2 --seeds 2", "gives the seeds too"},
      {"--vary links.0.queue=1..1000 --seeds 101", "101000 trials, and the limit is 100000"},
      {"--seeds 2 --minimize dealy", "unknown metric"},
      {"--seeds 2 --minimize convergence", "needs a scenario with BGP"},
      {"--seeds 2 --metric flows.none.goodput_bps", "there is no flow 'none'"}};
  for (const auto& [options, cause] : cases) {
    is_refused(sweep(options), cause);
  }
  is_refused(sweep("--seeds 2", "."), "neither empty nor a fedsim result");
  CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
}

TEST_CASE_FIXTURE(Sweeper, "failed trials are recorded, and names stay text") {
  succeeds(sweep(R"(--mode conservative --vary links.0.delay=0,1ms )"
                 R"(--vary 'flows.0.name==1+1,"a,\"b"')"));
  const auto rows = table("out/sweep.csv");
  REQUIRE(rows.size() == 4);
  CHECK(rows[0].at("status") == "failed");
  CHECK(has(rows[0].at("error"), "delay"));
  CHECK(rows[0].at("goodput_bps").empty());
  CHECK(rows[2].at("status") == "ok");
  CHECK(has(read("out/sweep.csv"), "2,1ms,'=1+1,1,ok,,"));
  CHECK(has(read("out/summary.csv"), "1ms,'=1+1,mean_delay_s,1,"));
  CHECK(rows[3].at("flows.0.name") == R"("a,\"b")");
  CHECK(has(succeeds({"report", "out"}).err, "2 of 4 trials failed"));

  succeeds(
      sweep("--set links.0.discipline=red --vary links.0.red.min_threshold=30,10 "
            "--vary links.0.red.max_threshold=20,40",
            "red"));
  CHECK(has(table("red/sweep.csv").at(0).at("error"), "threshold"));
  CHECK(fedsim(sweep("--mode conservative --vary links.0.delay=0", "none")).status == 1);
}

TEST_CASE_FIXTURE(Sweeper, "a trial that is killed or too slow fails alone") {
  SUBCASE("killed, also after its worker was") {
    Process process(path(), sweep(kEndlessSecondTrial));
    REQUIRE(eventually([&] { return logged_trials() == 1; }));
    kill(processes_below(process)[0], SIGKILL);
    REQUIRE(eventually([&] { return has(process.err(), "a worker on host"); }));
    kill(processes_below(process)[1], SIGKILL);
    CHECK(process.wait().status == 0);
    CHECK(has(table("out/sweep.csv").at(1).at("error"), "killed by signal 9"));
    CHECK(table("out/sweep.csv").at(2).at("status") == "ok");
  }
  SUBCASE("too slow") {
    fedsim(sweep(std::string(kEndlessSecondTrial) + " --trial-timeout 100ms"));
    CHECK(has(table("out/sweep.csv").at(1).at("error"), "--trial-timeout"));
  }
}

TEST_CASE_FIXTURE(Sweeper, "a sweep that is stopped leaves no process, and keeps what it has") {
  for (const int signal : {SIGINT, SIGKILL}) {
    CAPTURE(signal);
    Process process(path(), sweep(kEndlessSecondTrial));
    REQUIRE(eventually([&] { return logged_trials() == 1; }));
    const std::vector<pid_t> below = processes_below(process);
    is_refused(sweep(kEndlessSecondTrial), "another sweep is using");
    kill(process.pid(), signal);
    CHECK(process.wait().status == (signal == SIGINT ? 1 : -SIGKILL));
    const auto are_gone = [&] { return std::ranges::none_of(below, is_running); };
    CHECK((signal == SIGINT ? are_gone() : eventually(are_gone)));
    CHECK(table("out/sweep.csv").size() == 1);
    CHECK(logged_trials() == 1);
    CHECK(names_in(".") == std::set<std::string>{"out", "s.yaml"});
  }
  CHECK(has(succeeds({"report", "out"}).err, "has not finished"));
  is_refused({"run", "s.yaml", "--out", "out"}, "a sweep that has not finished");
}

TEST_CASE_FIXTURE(Sweeper, "after SIGKILL a sweep ends as an undisturbed one does") {
  const std::string options = "--mode sequential --vary links.0.loss=1%..10% --seeds 4";
  {
    const Process process(path(), sweep(options));
    REQUIRE(eventually([&] { return logged_trials() >= 5; }));
  }
  succeeds(sweep(options));
  succeeds(sweep(options + " --spread", "whole"));
  CHECK(read("out/sweep.csv") == read("whole/sweep.csv"));
  CHECK(read("out/summary.csv") == read("whole/summary.csv"));
  CHECK(has(succeeds(sweep(options + " --resume")).err, "already finished"));
  CHECK(logged_trials() == 40);
}

TEST_CASE_FIXTURE(Sweeper, "another sweep is refused with the difference") {
  const std::string options = "--vary links.0.queue=1,2 ";
  succeeds(sweep(options));
  const std::string before = read("out/sweep.csv");
  is_refused(sweep("--vary links.0.queue=1,3"),
             "it has --vary links.0.queue 1,2 where this one has --vary links.0.queue 1,3");
  is_refused(sweep(options + "--seeds 2"), "the seeds 1 where this one has the seeds 1,2");
  is_refused(sweep(options + "--precision 1%"), "no --precision where this one has --precision 1%");
  is_refused(sweep(options + "--duration 3s"), "'duration: 2s' where this run has 'duration: 3s'");
  CHECK(read("out/sweep.csv") == before);
}

TEST_CASE_FIXTURE(Sweeper, "a sweep stops when its scenario is edited") {
  Process process(path(), sweep(kEndlessSecondTrial));
  REQUIRE(eventually([&] { return logged_trials() == 1; }));
  const pid_t trial = processes_below(process)[1];
  write("s.yaml", std::string(kOneSteadyFlow) + "start_jitter: 1ms\n");
  kill(trial, SIGKILL);
  const Outcome outcome = process.wait();
  CHECK(outcome.status == 1);
  CHECK(has(outcome.err, "has changed during the sweep"));
}

}  // namespace fedsim::testing
