#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>

#include "common/files/read_text.hpp"
#include "scenarios/load/scenario_keys.hpp"
#include "tests/scenarios/load/json_schema.hpp"

namespace fedsim {

TEST_CASE("the schema is the one that the tables of keys give") {
  // The build's copy differs from the source only by congestion controls that a user has added.
  const std::filesystem::path build = std::filesystem::path(FEDSIM_BINARY).parent_path();
  const std::string schema = json_schema(kScenarioKind);
  const std::string fresh = build / "fresh.schema.json";
  std::ofstream(fresh) << schema;
  const bool is_current = read_text(build / "scenario.schema.json") == schema;
  CHECK_MESSAGE(is_current, "Renew it, and build again: cp ", fresh,
                " " FEDSIM_SOURCE_DIR "/scenarios/scenario.schema.json");
}

}  // namespace fedsim
