#include <doctest/doctest.h>

#include <cmath>
#include <string>

#include "tests/commands/user.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "TCP that meets unforeseen congestion loads calm links as it really does") {
  // The flow is on for too little of the interval for its bottleneck to be predicted.
  write("s.yaml", R"(
duration: 20s
nodes: [{name: a, domain: east}, {name: b, domain: west}, {name: c, domain: west}]
links: [{between: [a, b]}, {between: [b, c], rate: 10Mbps, queue: 20}]
flows: [{type: tcp, from: a, to: c, stop: 5s}, {type: tcp, from: a, to: c, stop: 5s}]
)");
  succeeds({"run", "s.yaml", "--mode", "sequential", "--out", "exact"});
  succeeds({"run", "s.yaml", "--interval", "100s", "--out", "rough"});
  const auto first_link = [&](const std::string& run) {
    return std::stod(table(run + "/links.csv").at(0).at("sent_packets"));
  };
  CHECK(first_link("rough") == doctest::Approx(first_link("exact")).epsilon(0.03));
}

TEST_CASE_FIXTURE(User, "a nearly idle day takes few intervals") {
  write("s.yaml", R"(
duration: 86400s
nodes: [{name: a, domain: east}, {name: b, domain: west}]
links: [{between: [a, b]}]
flows: [{from: a, to: b, interval: 1000s}]
)");
  succeeds({"run", "s.yaml", "--out", "out"});
  CHECK(table("out/flows.csv").at(0).at("received_packets") == "87");
  CHECK(table("out/intervals.csv").size() < 30);
}

TEST_CASE_FIXTURE(User, "a surge does not show in a link's series before it starts") {
  const std::string example = FEDSIM_SOURCE_DIR "/scenarios/examples/congestion.yaml";
  succeeds({"run", example, "--mode", "sequential", "--out", "exact"});
  succeeds({"run", example, "--out", "rough"});
  const auto exact = table("exact/link_series.csv");
  const auto rough = table("rough/link_series.csv");
  REQUIRE(rough.size() == exact.size());
  for (std::size_t row = 0; row < exact.size(); ++row) {
    CAPTURE(row);
    const double packets = std::stod(exact[row].at("sent_packets"));
    CHECK(std::abs(std::stod(rough[row].at("sent_packets")) - packets) <= 0.05 * packets + 10);
  }
}

TEST_CASE_FIXTURE(User, "labels that split an AS are refused if ASes are to stay whole") {
  write("s.yaml", R"(
nodes: [{name: a, as: 7, domain: east}, {name: b, as: 7, domain: west}]
links: [{between: [a, b]}]
)");
  succeeds({"partition", "s.yaml"});
  is_refused({"partition", "s.yaml", "--keep-as-whole", "--quiet"}, "split AS 7");
}

TEST_CASE_FIXTURE(User, "on-periods that hold next to no packets are refused") {
  write("s.yaml", R"(nodes: [{name: a}, {name: b}]
links: [{between: [a, b]}]
flows: [{from: a, to: b, interval: 1s, arrivals: onoff, mean_on: 1ns, mean_off: 1ns}]
)");
  is_refused({"check", "s.yaml"}, "s.yaml:3");
}

}  // namespace fedsim::testing
