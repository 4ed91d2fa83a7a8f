#include <doctest/doctest.h>
#include <fmt/core.h>

#include "common/process/shell_words.hpp"
#include "tests/commands/user.hpp"
#include "tests/support/failing_ases.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "forked trials write the same files as trials from the start") {
  write("s.yaml", kFailingAses);
  const std::string sweep =
      "sweep s.yaml --vary events.0.at=6s,7s --vary duration=12s,15s --seeds 2 --series 700ms "
      "--set 'bgp.show=[{at: 2s}, {format: mrt}]' --set links.0.netflow=true --set "
      "links.1.pcap=true --keep-trials ";
  for (const std::string mode : {"sequential", "conservative"}) {
    CAPTURE(mode);
    const std::string options = fmt::format("{0} --mode {1} --out {1}", sweep, mode);
    succeeds(split_shell_words(options + "/start"));
    succeeds(split_shell_words(options + "/forks --fork-at 5s"));
    CHECK(read(mode + "/forks/sweep.csv") == read(mode + "/start/sweep.csv"));
    for (int trial = 0; trial < 8; ++trial) {
      const std::string forked = mode + "/forks/trials/" + std::to_string(trial) + "/";
      const std::string started = mode + "/start/trials/" + std::to_string(trial) + "/";
      const nlohmann::json run = json(forked + "run.json");
      CHECK(run["resumed"]["from_s"] == 5);
      CHECK(run["files"] == json(started + "run.json")["files"]);
      CHECK(run["files"].size() > 20);
      for (const std::string name : run["files"]) {
        CAPTURE(name);
        CHECK((name == "run.json" || read(forked + name) == read(started + name)));
      }
    }
  }
}

TEST_CASE_FIXTURE(User, "a fork is refused, with the reason, if a value could act before it") {
  write("s.yaml", kFailingAses);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"--vary flows.t.bytes=1MB,2MB", "flow 't' differs, and starts at 4s"},
      {"--vary events.0.at=6s,4s", "link 'a-b' fails at 4s"},
      {"--vary events.0.at=6s,5s", "packets from before the fork are on it until"},
      {"--vary bgp.mrai=1s,2s", "configured differently"},
      {"--vary links.0.queue=10,20", "the queue of link 'a-b' differs"},
      {"--vary duration=20s,5s", "the run ends at 5s"},
      {"--vary duration=20s,5.001s --set links.0.netflow=true", "recorded packets"},
      {"--vary domains=2,3", "holds from the start"}};
  const std::string sweep = "sweep s.yaml --out out --fork-at 5s ";
  for (const auto& [options, cause] : cases) {
    is_refused(split_shell_words(fmt::format("{} --mode sequential {}", sweep, options)), cause);
  }
  is_refused(split_shell_words(sweep + "--vary duration=9s,10s"), "--mode conservative");
  CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
}

}  // namespace fedsim::testing
