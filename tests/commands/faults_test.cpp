#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {
namespace {

/// A user whose run would take far longer than the test.
class UserOfLongRun : public User {
 public:
  UserOfLongRun() { write("s.yaml", kCongestedChain); }

  Process start(const std::string& command, const std::string& mode) {
    return {path(),
            {command, "s.yaml", "--mode", mode, "--duration", "1000000s", "--worker-timeout", "2s",
             "--out", "new/out", "--workers", "2"}};
  }

  void check_nothing_is_left(const std::vector<pid_t>& workers) const {
    CHECK(eventually([&] { return std::ranges::none_of(workers, is_running); }));
    CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
  }

  void check_interrupted(Process& process, const std::vector<pid_t>& workers) const {
    const Outcome outcome = process.wait();
    CHECK(outcome.status == 1);
    CHECK_MESSAGE(outcome.err.ends_with("fedsim: interrupted\n"), outcome.err);
    check_nothing_is_left(workers);
  }
};

}  // namespace

TEST_CASE_FIXTURE(UserOfLongRun, "a worker that dies or freezes ends the run, and is named") {
  for (const std::string mode : {"federated", "conservative"}) {
    for (const int signal : {SIGKILL, SIGSTOP}) {
      Process run = start("run", mode);
      const auto workers = run.busy_workers(2);
      kill(workers[1], signal);
      const Outcome outcome = run.wait();
      INFO(mode, ", signal ", signal, ": ", outcome.err);
      CHECK(outcome.status == 1);
      CHECK(has(outcome.err, "domain 'west' on host"));
      CHECK_FALSE(has(outcome.err, "'east'"));
      check_nothing_is_left(workers);
    }
  }
}

TEST_CASE_FIXTURE(UserOfLongRun, "Ctrl-C and SIGTERM stop everything") {
  for (const std::string mode : {"federated", "conservative"}) {
    CAPTURE(mode);
    Process at_terminal = start("run", mode);
    auto workers = at_terminal.busy_workers(2);
    kill(-at_terminal.pid(), SIGINT);  // A terminal signals the whole group.
    check_interrupted(at_terminal, workers);

    Process in_batch = start("compare", mode);
    workers = in_batch.busy_workers(2);
    kill(in_batch.pid(), SIGTERM);
    check_interrupted(in_batch, workers);
  }
}

TEST_CASE_FIXTURE(UserOfLongRun, "Ctrl-C stops a sequential run") {
  Process run = start("run", "sequential");
  REQUIRE(eventually([&] { return has(run.err(), "Simulating"); }));
  kill(run.pid(), SIGINT);
  check_interrupted(run, {});
}

TEST_CASE_FIXTURE(UserOfLongRun, "Ctrl-C stops a command that is still reading its scenario") {
  const auto pipe = path() / "s.yaml";
  remove(pipe);
  REQUIRE(mkfifo(pipe.c_str(), S_IRWXU) == 0);
  Process run = start("run", "federated");
  int writer = -1;
  REQUIRE(eventually([&] {
    writer = open(pipe.c_str(), O_WRONLY | O_NONBLOCK);  // Fails until there is a reader.
    return writer >= 0;
  }));
  kill(run.pid(), SIGINT);
  check_interrupted(run, {});
  close(writer);
}

TEST_CASE_FIXTURE(UserOfLongRun, "a killed coordinator leaves no process and no file") {
  for (const std::string mode : {"federated", "conservative"}) {
    CAPTURE(mode);
    Process run = start("run", mode);
    const auto workers = run.busy_workers(2);
    kill(run.pid(), SIGKILL);
    CHECK(run.wait().status == -SIGKILL);
    check_nothing_is_left(workers);
  }
}

TEST_CASE_FIXTURE(User, "a run that did not converge says so, even under --quiet") {
  write("s.yaml", kCongestedChain);
  const Outcome outcome = succeeds({"run", "s.yaml", "--max-iterations", "1", "--precision", "0.1%",
                                    "--shadow", "off", "--out", "out", "--quiet"});
  CHECK(has(outcome.err, "did not converge"));
  const auto missed = std::ranges::count_if(
      table("out/intervals.csv"), [](const Row& row) { return row.at("converged") == "false"; });
  CHECK(missed > 0);
  CHECK(json("out/run.json")["unconverged_intervals"] == missed);
}

}  // namespace fedsim::testing
