#include <doctest/doctest.h>

#include "bgp/mrt/mrt_dumps.hpp"
#include "bgp/views/show_ip_bgp.hpp"
#include "scenarios/mrt/mrt_replay.hpp"
#include "tests/support/bgpdump.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {
namespace {

Address dumped_address(std::string_view text) {
  return parse_address(text).value();
}

Prefix dumped_prefix(std::string_view text) {
  return parse_prefix(text).value();
}

Peering dumped_peering() {
  return {NodeId{1}, dumped_address("10.0.0.2"), dumped_address("10.0.0.1"), 4200000001, 65001};
}

PathAttributes route_with_every_attribute() {
  return {
      .as_path = {{AsSegment::Kind::kSequence, {4200000001, 7}}, {AsSegment::Kind::kSet, {8, 9}}},
      .next_hop = dumped_address("10.0.0.2"),
      .origin = Origin::kIncomplete,
      .is_atomic_aggregate = true,
      .med = 5,
      .local_preference = 200,
      .aggregator_as = 7,
      .aggregator = dumped_address("7.7.7.7"),
      .originator = dumped_address("3.3.3.3"),
      .cluster_list = {dumped_address("4.4.4.4")},
      .communities = {0x00070001, kNoExport},
      .large_communities = {{7, 1, 2}}};
}

TableView sample_table_view() {
  const SharedAttributes own(PathAttributes{.med = 0});
  const SharedAttributes learned(route_with_every_attribute());
  return {.at = 20500ms,
          .version = 3,
          .router_id = dumped_address("1.1.1.1"),
          .as_number = 65001,
          .default_local_preference = 100,
          .neighbors = {dumped_peering()},
          .entries = {{.prefix = dumped_prefix("10.1.0.0/16"),
                       .attributes = own,
                       .weight = 32768,
                       .is_best = true},
                      {.prefix = dumped_prefix("10.1.0.0/16"),
                       .attributes = learned,
                       .neighbor = 0,
                       .is_internal = true},
                      {.prefix = dumped_prefix("192.168.100.128/25"),
                       .attributes = learned,
                       .neighbor = 0,
                       .is_best = true,
                       .is_suppressed = true}}};
}

std::string sample_update_dump(const PathAttributes& route) {
  const UpdateMessage update{{dumped_prefix("0.0.0.0/0")},
                             {dumped_prefix("10.128.0.0/9"), dumped_prefix("10.9.8.7/32")},
                             SharedAttributes(route)};
  const auto record = [](Time at, decltype(SessionRecord::news) news) {
    return mrt_session_record({at, NodeId{0}, dumped_peering(), std::move(news)});
  };
  return record(2500us, SessionTurn{}) + record(1250ms, update) +
         record(70s, SessionTurn{SessionChange::Cause::kHoldTimer, true});
}

std::vector<ReplayUpdate> replayed_from(const std::string& bytes) {
  testing::ScratchFolder folder;
  std::vector<ReplayUpdate> updates;
  for (const TimedOrder& order :
       read_mrt_replay({.file = folder.write("dump.mrt", bytes)}, {.as_number = 65001}).orders) {
    updates.push_back(std::get<ReplayUpdate>(order.order));
  }
  return updates;
}

}  // namespace

TEST_CASE("a view has the columns of FRR") {
  const std::string text = show_ip_bgp(sample_table_view());
  CHECK(
      text.starts_with("BGP table version is 3, local router ID is 1.1.1.1, vrf id 0\n"
                       "Default local pref 100, local AS 65001\n"));
  CHECK(text.substr(text.find("   Network")) ==
        "   Network          Next Hop            Metric LocPrf Weight Path\n"
        "*> 10.1.0.0/16      0.0.0.0                  0         32768 i\n"
        "* i                 10.0.0.2                 5    200      0 4200000001 7 {8,9} ?\n"
        "s> 192.168.100.128/25\n"
        "                    10.0.0.2                 5    200      0 4200000001 7 {8,9} ?\n"
        "\n"
        "Displayed  2 routes and 3 total paths\n");
  CHECK(show_ip_bgp({}) == "No BGP prefixes displayed, 0 exist\n");
}

TEST_CASE("bgpdump reads a table dump") {
  testing::ScratchFolder folder;
  const std::string learned =
      "|4200000001 7 {8,9}|INCOMPLETE|10.0.0.2|200|5|7:1 no-export|AG|7 7.7.7.7|\n";
  if (const auto text =
          testing::bgpdump(folder.write("t.mrt", mrt_table_dump(sample_table_view())))) {
    CHECK(*text ==
          "TABLE_DUMP2|20|B|0.0.0.0|0|10.1.0.0/16||IGP|0.0.0.0|0|0||NAG||\n"
          "TABLE_DUMP2|20|B|10.0.0.2|4200000001|10.1.0.0/16" +
              learned + "TABLE_DUMP2|20|B|10.0.0.2|4200000001|192.168.100.128/25" + learned);
  }
}

TEST_CASE("bgpdump reads an update dump, also with a path too long for one segment") {
  testing::ScratchFolder folder;
  const PathAttributes route{.as_path = {{.numbers = std::vector<AsNumber>(300, 7)}},
                             .next_hop = dumped_address("10.0.0.2")};
  const std::string rest = "|" + format_as_path(route.as_path) + "|IGP|10.0.0.2|0|0||NAG||\n";
  if (const auto text = testing::bgpdump(folder.write("u.mrt", sample_update_dump(route)))) {
    CHECK(*text ==
          "BGP4MP_ET|0.002500|STATE|10.0.0.2|4200000001|5|6\n"
          "BGP4MP_ET|1.250000|W|10.0.0.2|4200000001|0.0.0.0/0\n"
          "BGP4MP_ET|1.250000|A|10.0.0.2|4200000001|10.128.0.0/9" +
              rest + "BGP4MP_ET|1.250000|A|10.0.0.2|4200000001|10.9.8.7/32" + rest +
              "BGP4MP_ET|70.000000|STATE|10.0.0.2|4200000001|6|1\n");
  }
}

TEST_CASE("dumps can be replayed with every attribute") {
  const std::vector<ReplayUpdate> updates =
      replayed_from(sample_update_dump(route_with_every_attribute()));
  REQUIRE(updates.size() == 2);
  CHECK(updates[0].withdrawn == std::vector{dumped_prefix("0.0.0.0/0")});
  CHECK(updates[0].announced ==
        std::vector{dumped_prefix("10.128.0.0/9"), dumped_prefix("10.9.8.7/32")});
  CHECK(*updates[0].attributes == route_with_every_attribute());
  CHECK(updates[1].withdraws_all);

  const ReplayUpdate last = replayed_from(mrt_table_dump(sample_table_view())).back();
  CHECK(last.announced.back() == dumped_prefix("192.168.100.128/25"));
  CHECK(*last.attributes == route_with_every_attribute());
}

}  // namespace fedsim
