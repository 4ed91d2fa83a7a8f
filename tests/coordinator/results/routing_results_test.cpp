#include "coordinator/results/routing/routing_results.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "coordinator/store/result_json.hpp"
#include "tests/support/network_builder.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {
namespace {

/// Of three routers, n0 is logged and n1 is dumped.
class RoutingResultsFixture : public testing::ScratchFolder {
 public:
  RoutingResultsFixture() {
    scenario.routing = std::make_shared<RoutingSpec>(
        RoutingSpec{.logged_routers = {NodeId{0}}, .dumped_routers = {NodeId{1}}});
  }

  /// Gives the folder's files by name.
  std::map<std::string, std::string> publish(const std::vector<RoutingFindings>& spans) {
    ResultFolder folder(path() / "out", {});
    RoutingResults results(scenario, folder, "");
    for (const RoutingFindings& span : spans) {
      results.add(span);
    }
    std::ignore = results.finish();
    std::ostream& report = folder.add("run.json");
    Json json = versioned_json();
    json["files"] = folder.names_in("");
    write_json(json, report);
    folder.publish();
    std::map<std::string, std::string> files;
    for (const std::string& name : folder.names_in("")) {
      files[name] = read("out/" + name);
    }
    return files;
  }

  static SessionRecord heard(Time at, unsigned router, decltype(SessionRecord::news) news) {
    return {at, NodeId{router}, {NodeId{(router + 1) % 3}, Address{0x0a000001}}, std::move(news)};
  }

  Scenario scenario = testing::unlinked_nodes(3);
};

}  // namespace

TEST_CASE_FIXTURE(RoutingResultsFixture, "routing files do not depend on domains or on spans") {
  const Prefix prefix{Address{0x0b000000}, 8};
  const UpdateMessage update{
      {Prefix{}},
      {prefix},
      SharedAttributes(PathAttributes{.as_path = {{.numbers = {2, 3}}}, .med = 4})};
  const SessionTurn lost{SessionChange::Cause::kLinkDown, true};
  const std::vector<SessionRecord> records{heard(1s, 1, SessionTurn{}), heard(1s, 0, SessionTurn{}),
                                           heard(2s, 1, update),        heard(2s, 2, lost),
                                           heard(2s, 0, update),        heard(2s, 0, lost)};

  std::vector<RoutingFindings> one_each;
  std::vector<RoutingFindings> domains(3);
  for (const SessionRecord& record : records) {
    one_each.push_back({.sessions = {record}});
    domains[index(record.router)].sessions.push_back(record);
  }
  domains[2].add(domains[1]);
  domains[2].add(domains[0]);
  auto files = publish(one_each);
  CHECK(files == publish({domains[2]}));

  CHECK(files["sessions.csv"] ==
        "time_s,router,neighbor,neighbor_address,change,cause\n"
        "1,n0,n1,10.0.0.1,up,established\n"
        "2,n0,n1,10.0.0.1,down,link_down\n"
        "2,n2,n0,10.0.0.1,down,link_down\n");
  CHECK(files["updates.csv"].ends_with(
      "large_communities\n"
      "2,n0,n1,10.0.0.1,withdraw,0.0.0.0/0,,,,,,,\n"
      "2,n0,n1,10.0.0.1,announce,11.0.0.0/8,2 3,0.0.0.0,,4,igp,,\n"));
  CHECK_FALSE(files.at("mrt/updates/n1.mrt").empty());
  CHECK_FALSE(files.contains("mrt/updates/n0.mrt"));
}

TEST_CASE_FIXTURE(RoutingResultsFixture, "any router's name gives a safe file name of its own") {
  const std::vector<std::string> names{"r1.example",
                                       "../x",
                                       "a/b",
                                       "a_b",
                                       "a b",
                                       "a_b+2",
                                       "-rf",
                                       "..",
                                       std::string(300, 'n'),
                                       std::string(301, 'n')};
  scenario.nodes.clear();
  RoutingFindings findings;
  for (const std::string& name : names) {
    findings.views.push_back({.at = 1500ms, .router = id_at<NodeId>(scenario.nodes.size())});
    scenario.nodes.push_back({.name = name});
  }
  findings.views.push_back(findings.views.front());
  publish({findings});

  std::set<std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(path() / "out/views")) {
    files.insert(entry.path().filename());
  }
  CHECK(files.size() == names.size());
  for (const std::string stem : {"r1.example", "_._x+1", "a_b+2", "a_b", "a_b_2+5", "_rf+6"}) {
    CHECK(read("out/views/" + stem + "@1.5s.txt") == "No BGP prefixes displayed, 0 exist\n");
  }
  publish({});
  CHECK_FALSE(exists(path() / "out/views"));
}

}  // namespace fedsim
