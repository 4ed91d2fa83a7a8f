#include <doctest/doctest.h>

#include "tests/scenarios/load/routing_files.hpp"

namespace fedsim::testing {

TEST_CASE("a blank that YAML does not allow is named, with its line") {
  ScenarioFiles files;
  files.refuses("duration:\u00a01s\nnodes: [a]\n", "s.yaml:1: not valid YAML: a no-break space");
  files.refuses("radio:\n\tnodes: 2\n  range: 9\n", "s.yaml:2: not valid YAML: a tab indents");
}

TEST_CASE("a no-break space parts the words of a router's configuration") {
  std::string text = kTwoConfigs;
  const std::string line = "network 1.0.0.1/32";
  text.replace(text.find(line), line.size(), "network\u00a01.0.0.1/32");
  const Scenario scenario = ScenarioFiles().load(text).scenario;
  CHECK(config_named(scenario, "r1").networks.at(0).prefix == written_prefix("1.0.0.1/32"));
}

}  // namespace fedsim::testing
