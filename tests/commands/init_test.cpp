#include <doctest/doctest.h>

#include "tests/commands/user.hpp"

namespace fedsim::testing {

TEST_CASE_FIXTURE(User, "init writes a scenario that runs, also with its failure switched on") {
  CHECK(has(succeeds({"init"}).err, "fedsim run scenario.yaml"));
  CHECK(succeeds({"run", "scenario.yaml", "--out", "out", "--quiet"}).err.empty());
  CHECK(json("out/run.json")["domains"] == 2);
  CHECK(table("out/flows.csv").at(1).at("received_bytes") == "10000000");

  std::string text = read("scenario.yaml");
  for (std::size_t at = text.find("# events:"); at != std::string::npos; at = text.find('#', at)) {
    text.erase(at, 2);
  }
  write("failing.yaml", text);
  succeeds({"run", "failing.yaml", "--out", "out"});
  CHECK(table("out/flows.csv").at(0).at("lost_link_down") != "0");
}

TEST_CASE_FIXTURE(User, "init replaces nothing, and leaves nothing when it cannot write") {
  write("scenario.yaml", "mine");
  std::filesystem::create_symlink("absent", path() / "link.yaml");
  is_refused({"init"}, "scenario.yaml: exists");
  is_refused({"init", "link.yaml"}, "link.yaml: exists");
  is_refused({"init", "."}, "exists");
  is_refused({"init", "absent/new.yaml"}, "cannot be written");
  is_refused({"init", ""}, "cannot be written");
  CHECK(read("scenario.yaml") == "mine");
  CHECK(names_in(".") == std::set<std::string>{"link.yaml", "scenario.yaml"});
}

}  // namespace fedsim::testing
