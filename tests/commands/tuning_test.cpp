#include <doctest/doctest.h>

#include "tests/commands/sample_scenarios.hpp"
#include "tests/commands/user.hpp"

namespace fedsim::testing {
namespace {

/// Two links of equal rate in two domains, which are calm but from 70 s to 90 s.
constexpr std::string_view kLateOverload = R"(
duration: 100s
defaults:
  link: {rate: 10Mbps, delay: 2ms, queue: 20}
  flow: {arrivals: poisson, rate: 6Mbps, start: 70s, stop: 90s}
nodes:
  - {name: a, domain: east}
  - {name: b, domain: east}
  - {name: c, domain: west}
  - {name: d, domain: west}
links: [{between: [a, b]}, {between: [b, c], rate: 1Gbps}, {between: [c, d]}]
flows:
  - {name: calm, from: d, to: a, rate: 1Mbps, start: 0s, stop: 100s}
  - {name: long, from: a, to: d, rate: 20Mbps, payload: 1400}
  - {name: first, from: a, to: b, rate: 1Mbps}
  - {name: last, from: c, to: d, arrivals: cbr, payload: 1400, rate: 4Mbps}
)";

}  // namespace

TEST_CASE_FIXTURE(User, "tuned settings hold on the whole run with another seed") {
  write("s.yaml", kLateOverload);
  const Outcome outcome = succeeds({"tune", "s.yaml", "--target-error", "2%", "--out", "out"});
  const auto tuning = json("out/tune.json");
  CHECK(tuning["met"] == true);
  CHECK(tuning["error"] <= 0.02);
  CHECK(has(outcome.out, "\nYes: "));
  CHECK(has(outcome.out, tuning["options"]));
  const std::string interval =
      tuning["interval_s"].is_null() ? "auto" : tuning["interval_s"].dump() + "s";
  succeeds({"compare", "s.yaml", "--seed", "9", "--precision", tuning["precision"].dump(),
            "--interval", interval, "--out", "full"});
  for (const std::string metric : {"delay", "loss", "goodput"}) {
    CHECK(json("full/compare.json")["per_flow"][metric]["rms"] <= 0.02);
  }

  succeeds({"report", "out"});
  CHECK(has(read("out/report.html"), "meets the target of 2 %"));
  succeeds({"tune", "s.yaml", "--duration", "1s", "--out", "out"});
  CHECK(names_in("out") == std::set<std::string>{"partition.json", "tune.json"});
}

TEST_CASE_FIXTURE(User, "a target below the chaos floor is called that, and given settings stay") {
  write("s.yaml", kCongestedChain);
  const Outcome outcome =
      succeeds({"tune", "s.yaml", "--target-error", "0.001%", "--metric", "delay", "--shadow",
                "off", "--precision", "3%", "--interval", "1s", "--out", "out"});
  CHECK(has(outcome.out, "\nNo: "));
  CHECK(has(outcome.out, "below the chaos floor"));
  CHECK(has(outcome.out, "--mode conservative"));
  const auto tuning = json("out/tune.json");
  CHECK(tuning["met"] == false);
  CHECK(tuning["trials"].size() == 1);
  CHECK(tuning["options"] == "--precision 3% --interval 1s");

  succeeds({"compare", "s.yaml", "--shadow", "off", "--precision", "3%", "--interval", "1s",
            "--out", "full"});
  const auto delay = json("full/compare.json")["per_flow"]["delay"];
  CHECK(tuning["error"].get<double>() == doctest::Approx(delay["rms"].get<double>()));
  for (const std::string floor : {"chaos_floor", "noise_floor"}) {
    CHECK(tuning[floor].get<double>() == doctest::Approx(delay[floor]["rms"].get<double>()));
  }
}

TEST_CASE_FIXTURE(User, "a tuning or an audit that cannot be made is refused") {
  write("s.yaml", kOneSteadyFlow);
  is_refused({"tune", "s.yaml", "--target-error", "0", "--out", "out"}, "conservative");
  is_refused({"tune", "s.yaml", "--target-error", "5", "--out", "out"}, "--target-error");
  is_refused({"tune", "s.yaml", "--metric", "jitter", "--out", "out"}, "--metric");
  is_refused({"tune", "s.yaml", "--metric", "completion", "--out", "out"}, "another --metric");
  is_refused({"tune", "s.yaml", "--mode", "sequential", "--out", "out"}, "only the federated");
  is_refused({"run", "s.yaml", "--audit", "0", "--out", "out"}, "--audit");
  is_refused({"compare", "s.yaml", "--baseline", "federated", "--out", "out"}, "--baseline");

  std::string no_delay(kOneSteadyFlow);
  write("s.yaml", no_delay.replace(no_delay.find("5ms"), 1, "0"));
  for (Words words : {Words{"tune"}, Words{"compare"}, Words{"run", "--audit", "2"}}) {
    words.insert(words.end(), {"s.yaml", "--baseline", "conservative", "--out", "out"});
    is_refused(words, "--baseline sequential");
  }
  CHECK(names_in(".") == std::set<std::string>{"s.yaml"});
}

TEST_CASE_FIXTURE(User, "a conservative baseline gives the errors that a sequential one does") {
  write("s.yaml", kCongestedChain);
  succeeds({"compare", "s.yaml", "--shadow", "off", "--out", "one"});
  succeeds({"compare", "s.yaml", "--shadow", "off", "--baseline", "conservative", "--out", "many"});
  for (const std::string run : {"baseline", "shifted-1", "first-seed", "second-seed"}) {
    CHECK(json("many/" + run + "/run.json")["mode"] == "conservative");
  }
  CHECK(json("many/compare.json")["per_flow"] == json("one/compare.json")["per_flow"]);
}

TEST_CASE_FIXTURE(User, "an audit finds the error of a late overload, and changes no table") {
  write("s.yaml", kLateOverload);
  succeeds({"compare", "s.yaml", "--shadow", "off", "--out", "full"});
  const Outcome outcome =
      succeeds({"run", "s.yaml", "--shadow", "off", "--audit", "3", "--quiet", "--out", "out"});
  CHECK(has(outcome.err, "The audit puts the error at"));
  for (const std::string name : {"flows.csv", "links.csv", "intervals.csv", "transfers.csv"}) {
    CHECK(read("out/" + name) == read("full/trial/" + name));
  }
  const auto audit = json("out/run.json")["audit"];
  CHECK(audit["stretches"].size() == 3);
  CHECK(audit["sample_s"] < 40);
  const auto truth = json("full/compare.json")["per_flow"][audit["metric"].get<std::string>()];
  const double error = truth["rms"];
  CHECK(error > 3 * truth["noise_floor"]["rms"].get<double>());
  CHECK(audit["error"] > error / 2);
  CHECK(audit["error"] < error * 2);
  succeeds({"report", "out"});
  const std::string verdict = audit["verdict"]["text"];
  CHECK(has(read("out/report.html"), verdict.substr(0, verdict.find('.'))));
  CHECK(audit["verdict"]["close"] == json("full/compare.json")["verdict"]["close"]);

  // A finished run can be audited later.
  succeeds({"run", "s.yaml", "--shadow", "off", "--audit", "3", "--baseline", "conservative",
            "--resume", "--out", "full/trial"});
  const auto later = json("full/trial/run.json")["audit"];
  CHECK(later["baseline_mode"] == "conservative");
  CHECK(later["per_flow"] == audit["per_flow"]);
}

TEST_CASE_FIXTURE(User, "an audit replays long enough for a flood to reset BGP sessions") {
  write("s.yaml", R"(
duration: 60s
defaults: {link: {rate: 20Mbps, delay: 4ms, queue: 30}}
bgp:
  hold: 6s
  relationships: [[2, 1, -1], [2, 3, -1]]
  originate: [{as: 3, prefix: 10.3.0.0/24}]
links: [{between: [as2, as3], rate: 500kbps}]
flows: [{name: flood, from: as1, to: as3, rate: 4Mbps, arrivals: poisson, start: 5s}]
)");
  succeeds({"compare", "s.yaml", "--out", "full"});
  succeeds({"run", "s.yaml", "--audit", "2", "--out", "out"});
  const auto comparison = json("full/compare.json");
  const auto audit = json("out/run.json")["audit"];
  CHECK(comparison["totals"]["session_resets"]["baseline"] > 0);
  CHECK(audit["whole_run"] == true);
  std::map<std::string, double> compared;
  for (const auto& check : comparison["verdict"]["checks"]) {
    compared[check["measure"].get<std::string>()] = check["limit"];
  }
  std::size_t resets_checked = 0;
  for (const auto& check : audit["verdict"]["checks"]) {
    const std::string measure = check["measure"];
    CAPTURE(measure);
    CHECK(check["limit"].get<double>() == doctest::Approx(compared.at(measure)));
    resets_checked += measure == "BGP session resets" ? 1 : 0;
  }
  CHECK(resets_checked == 1);
}

TEST_CASE_FIXTURE(User, "an audit works with routers and checkpoints, and skips an exact run") {
  const std::string scenario = FEDSIM_SOURCE_DIR "/scenarios/examples/dual_homed.yaml";
  succeeds({"run", scenario, "--audit", "2", "--checkpoint-every", "50s", "--out", "out"});
  const auto audit = json("out/run.json")["audit"];
  CHECK(audit["whole_run"] == false);
  CHECK(audit["stretches"][0]["start_s"] >= 20);
  CHECK(audit["per_flow"]["delay"]["rms"] < 0.01);

  CHECK(has(succeeds({"run", scenario, "--audit", "2", "--mode", "sequential", "--out", "out"}).err,
            "needs no audit"));
  CHECK(!json("out/run.json").contains("audit"));
}

}  // namespace fedsim::testing
