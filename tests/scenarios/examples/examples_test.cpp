#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>

#include "common/units/fibre_delay.hpp"
#include "scenarios/import/draft/great_circle.hpp"
#include "scenarios/load/load_scenario.hpp"

namespace fedsim::testing {
namespace {

std::filesystem::path examples_folder() {
  return std::filesystem::path(FEDSIM_SOURCE_DIR) / "scenarios/examples";
}

}  // namespace

TEST_CASE("every example loads with traffic and domains, and leaves nothing to assume") {
  int examples = 0;
  for (const auto& file : std::filesystem::directory_iterator(examples_folder())) {
    if (file.path().extension() == ".yaml") {
      INFO(file.path().string());
      const LoadedScenario loaded = load_scenario(file.path());
      CHECK(loaded.assumptions.empty());
      CHECK_FALSE(loaded.scenario.flows.empty());
      CHECK(loaded.scenario.nodes.front().domain != loaded.scenario.nodes.back().domain);
      ++examples;
    }
  }
  CHECK(examples >= 4);
}

TEST_CASE("Abilene's delays and weights follow from its cities' places") {
  const Scenario abilene = load_scenario(examples_folder() / "abilene.yaml").scenario;
  CHECK(abilene.links.size() == 14);
  for (const LinkSpec& link : abilene.links) {
    const double km = great_circle_km(abilene.nodes[index(link.a)].position.value_or(Position{}),
                                      abilene.nodes[index(link.b)].position.value_or(Position{}));
    CHECK(std::abs(link.weight - km) <= 5);
    CHECK(std::abs(to_seconds(link.properties.delay - fibre_delay(km))) <= 50e-6);
  }
}

}  // namespace fedsim::testing
