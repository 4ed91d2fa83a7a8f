#include "scenarios/mrt/mrt_replay.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "common/random/random_stream.hpp"
#include "scenarios/mrt/replay_builder.hpp"
#include "tests/scenarios/mrt/mrt_bytes.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing::mrt_bytes {
namespace {

using Lines = std::vector<std::string>;

struct Replayer {
  ScratchFolder folder;
  ReplayRequest request{.router = NodeId{3}};
  RouterConfig config{.router_id = *parse_address("1.1.1.1"), .as_number = 1};

  MrtReplay read(const std::string& bytes) {
    request.file = folder.write("feed", bytes);
    return read_mrt_replay(request, config);
  }
  /// For each order: the microsecond, the neighbour, the prefixes, the path and the next hop.
  Lines lines(const std::string& bytes) {
    Lines all;
    for (const TimedOrder& order : read(bytes).orders) {
      const auto& said = std::get<ReplayUpdate>(order.order);
      std::string line =
          fmt::format("{} n{}{}", order.at / 1us, said.neighbor, said.withdraws_all ? " -all" : "");
      for (const Prefix gone : said.withdrawn) {
        line += " -" + format_prefix(gone);
      }
      for (const Prefix offered : said.announced) {
        line += " +" + format_prefix(offered);
      }
      if (said.attributes) {
        line += fmt::format(" [{}] {}", format_as_path(said.attributes->as_path),
                            format_address(said.attributes->next_hop));
      }
      all.push_back(line);
    }
    return all;
  }
  PathAttributes attributes(std::size_t as_size, const std::string& bytes) {
    const MrtReplay replay = read(record(
        0, 16, as_size == 4 ? 4 : 1, session(as_size) + update("", bytes, prefix("5.0.0.0/8"))));
    return *std::get<ReplayUpdate>(replay.orders.at(0).order).attributes;
  }
};

Lines mixed_records() {
  const std::string by_ipv6 =
      attribute(2, segment(2, 4, {70000})) +
      attribute(14, number(3, 0x101) + counted(1, ipv6_address()) + '\0' + prefix("6.1.0.0/17")) +
      attribute(15, number(3, 0x101) + prefix("6.2.0.0/16"));
  return {
      peer_index(0),
      record(1, 13, 2,
             number(4, 0) + prefix("5.0.0.0/8") + number(2, 2) + table_entry(0, path(4, {7, 8})) +
                 table_entry(1, attribute(14, counted(1, address("8.8.8.8"))))),
      record(1, 13, 6,
             number(4, 1) + number(3, 0x101) + prefix("0.0.0.0/0") + number(2, 1) +
                 table_entry(0, path(4, {7, 8}))),
      record(1, 13, 4, number(4, 2) + number(3, 0)),
      record(2, 16, 1,
             session(2) + update(prefix("5.0.0.0/8"), path(2, {7, 9}),
                                 prefix("5.1.2.3/32") + prefix("5.2.0.0/15"))),
      record(3, 17, 4, number(4, 250) + session(4, 70000, ipv6_address()) + update("", by_ipv6)),
      record(4, 16, 4, session(4) + message(4, "")),
      record(4, 16, 4, session(4, 8) + update("", attribute(15, number(3, 0x201) + number(1, 0)))),
      record(4, 48, 0, "OSPF"),
      record(4, 16, 7, session(4) + update(prefix("5.2.0.0/15"))),
      record(6, 16, 5, session(4) + number(2, 5) + number(2, 6)),
      record(5, 16, 0, session(2) + number(2, 6) + number(2, 1)),
  };
}

std::string joined(const Lines& records) {
  std::string bytes;
  for (const std::string& one : records) {
    bytes += one;
  }
  return bytes;
}

std::string packed(const std::string& bytes, const auto& compressor) {
  std::string result;
  boost::iostreams::filtering_ostream stream;
  stream.push(compressor);
  stream.push(boost::iostreams::back_inserter(result));
  stream << bytes;
  stream.reset();
  return result;
}

TEST_CASE_FIXTURE(Replayer, "an MRT table and its updates become orders, also from packed files") {
  const std::string bytes = joined(mixed_records());
  const Lines expected{"0 n0 +5.0.0.0/8 +0.0.0.0/0 [7 8] 9.9.9.9", "0 n1 +5.0.0.0/8 [] 8.8.8.8",
                       "2000000 n0 -5.0.0.0/8 +5.1.2.3/32 +5.2.0.0/15 [7 9] 9.9.9.9",
                       "3000250 n1 -6.2.0.0/16 +6.1.0.0/17 [70000] 198.18.0.1", "6000000 n0 -all"};
  CHECK(lines(bytes) == expected);
  for (const std::string& file : {packed(bytes, boost::iostreams::gzip_compressor()),
                                  packed(bytes, boost::iostreams::bzip2_compressor())}) {
    CHECK(lines(file) == expected);
    check_refusal([&] { return read(file.substr(0, file.size() - 9)); }, "damaged or cut off");
  }
  const MrtReplay replay = read(bytes);
  CHECK(replay.skipped ==
        "skipped 2 records of other address families than IPv4 unicast, 1 record of other BGP "
        "messages than UPDATE, 2 records of other types");
  REQUIRE(replay.neighbors.size() == 2);
  CHECK(replay.neighbors[0].address == parse_address("7.0.0.1"));
  CHECK(replay.neighbors[1].remote_as == 70000);
  CHECK(replay.neighbors[1].is_replayed);
  CHECK(replay.orders[0].router == NodeId{3});
}

TEST_CASE_FIXTURE(Replayer, "an MRT replay has a start, a speed and chosen peers") {
  const std::string bytes = joined(mixed_records());
  config.neighbors = {{.address = *parse_address("198.18.0.1")}};
  request.start = 1s;
  request.speed = 2;
  for (const char* peer : {"70000", "AS70000", "2001:DB8:0::1"}) {
    request.peers = {peer};
    CHECK(lines(bytes) == Lines{"1000000 n1 +5.0.0.0/8 [] 8.8.8.8",
                                "2500125 n1 -6.2.0.0/16 +6.1.0.0/17 [70000] 198.18.0.2"});
  }
  request.peers = {"7.0.0.1", "8"};
  check_refusal([&] { return read(bytes); },
                "feed: has no IPv4 routes from the peer '8'; its peers");
  request.speed = 1e-9;
  check_refusal([&] { return read(bytes); }, "would be played after the longest run");
}

TEST_CASE_FIXTURE(Replayer, "an old MRT table is read, and equal attributes are shared") {
  const auto entry = [](const char* network, const char* peer) {
    return record(0, 12, 1,
                  number(4, 0) + address(network) + number(1, 16) + number(5, 0) + address(peer) +
                      number(2, 7) + counted(2, path(2, {7})));
  };
  const std::string bytes = entry("5.1.0.0", "7.0.0.1") + entry("5.2.0.9", "7.0.0.2");
  CHECK(lines(bytes) == Lines{"0 n0 +5.1.0.0/16 [7] 9.9.9.9", "0 n1 +5.2.0.0/16 [7] 9.9.9.9"});
  const MrtReplay replay = read(bytes);
  CHECK(replay.skipped.empty());
  CHECK(std::get<ReplayUpdate>(replay.orders[0].order).attributes ==
        std::get<ReplayUpdate>(replay.orders[1].order).attributes);
}

TEST_CASE_FIXTURE(Replayer, "all known attributes of an MRT update are read") {
  const std::string bytes =
      attribute(1, number(1, 1)) + attribute(2, segment(2, 4, {7}) + segment(1, 4, {8, 9})) +
      attribute(3, number(4, 3)) + attribute(4, number(4, 4)) + attribute(4, number(4, 44)) +
      attribute(5, number(4, 5)) + attribute(6, "") +
      attribute(7, number(4, 70000) + number(4, 7)) +
      attribute(8, number(4, 9) + number(4, 8) + number(4, 9)) + attribute(9, number(4, 9)) +
      attribute(10, number(4, 11) + number(4, 10)) + attribute(99, std::string(300, 'x')) +
      attribute(32, number(4, 1) + number(4, 2) + number(4, 3));
  CHECK(attributes(4, bytes) == PathAttributes{.as_path = {{AsSegment::Kind::kSequence, {7}},
                                                           {AsSegment::Kind::kSet, {8, 9}}},
                                               .next_hop = Address{3},
                                               .origin = Origin::kEgp,
                                               .is_atomic_aggregate = true,
                                               .med = 4,
                                               .local_preference = 5,
                                               .aggregator_as = 70000,
                                               .aggregator = Address{7},
                                               .originator = Address{9},
                                               .cluster_list = {Address{11}, Address{10}},
                                               .communities = {8, 9},
                                               .large_communities = {{1, 2, 3}}});
}

TEST_CASE_FIXTURE(Replayer, "an MRT update with 2-byte AS numbers gets its long ones back") {
  const std::string long_path = attribute(17, segment(2, 4, {70000, 9}));
  const auto merged = [&](const std::string& bytes) {
    return format_as_path(attributes(2, bytes + long_path).as_path);
  };
  CHECK(merged(path(2, {7, 8, 23456, 9})) == "7 8 70000 9");
  CHECK(merged(path(2, {23456})) == "23456");
  CHECK(merged(attribute(2, segment(3, 2, {5}) + segment(2, 2, {23456, 9}))) == "(5) 70000 9");
  CHECK(merged(attribute(2, segment(1, 2, {5, 6}) + segment(2, 2, {23456, 9}))) == "{5,6} 70000 9");
  CHECK(format_as_path(attributes(4, path(4, {7, 8}) + long_path).as_path) == "7 8");
  const std::string aggregated =
      path(2, {23456, 9}) + attribute(18, number(4, 80000) + number(4, 1));
  CHECK(merged(aggregated + attribute(7, number(2, 7) + number(4, 1))) == "23456 9");
  CHECK(attributes(2, aggregated + attribute(7, number(2, 23456) + number(4, 1))).aggregator_as ==
        80000);
}

TEST_CASE_FIXTURE(Replayer, "of several paths in an MRT file, that with the least id is replayed") {
  const auto route = [](int id) { return number(4, id) + prefix("5.0.0.0/8"); };
  const std::string bytes = peer_index(0) +
                            record(0, 13, 8,
                                   number(4, 0) + prefix("5.0.0.0/8") + number(2, 2) +
                                       table_entry(0, path(4, {2}), number(4, 2)) +
                                       table_entry(0, path(4, {3}), number(4, 3))) +
                            record(1, 16, 8, session(2) + update("", path(2, {1}), route(1))) +
                            record(2, 16, 9, session(4) + update(route(0) + route(2))) +
                            record(3, 16, 9, session(4) + update(route(1))) +
                            record(4, 16, 9, session(4) + update(route(3)));
  CHECK(lines(bytes) == Lines{"0 n0 +5.0.0.0/8 [2] 9.9.9.9", "1000000 n0 +5.0.0.0/8 [1] 9.9.9.9",
                              "3000000 n0 +5.0.0.0/8 [3] 9.9.9.9", "4000000 n0 -5.0.0.0/8"});
}

TEST_CASE_FIXTURE(Replayer, "an MRT file that is cut anywhere in a record is refused there") {
  const Lines records = mixed_records();
  std::string whole;
  for (std::size_t at = 0; at < records.size(); whole += records[at++]) {
    for (std::size_t size = 1; size < records[at].size(); ++size) {
      check_refusal(
          [&] { return read(whole + records[at].substr(0, size)); },
          fmt::format("feed: record {} at byte {}: the file is cut off", at + 1, whole.size()));
    }
  }
}

TEST_CASE_FIXTURE(Replayer, "a bad MRT file is refused with its cause") {
  const auto refuse = [this](const std::string& bytes, const char* cause) {
    check_refusal([&] { return read(bytes); }, cause);
  };
  const auto from_peer = [](const std::string& bytes) {
    return record(0, 16, 4, session(4) + bytes);
  };
  refuse("", "feed: has no IPv4 unicast routes");
  refuse("BGP4MP|1427846400|A|", "record 1 at byte 0: this is no MRT record");
  refuse(number(8, 0x100004) + number(4, ~0U), "the limit for a record is 16 MiB");
  refuse(from_peer(update(number(1, 33) + number(5, 0))), "an IPv4 prefix has the length 33");
  refuse(from_peer(update("") + "x"), "its BGP message claims 23 bytes, and has 24");
  refuse(from_peer(update("", attribute(4, "12345"))), "attribute is longer than its fields");
  refuse(mixed_records()[1], "it names peer 0, and the peer index before it has 0 peers");
  std::string flood;
  for (std::size_t routes = 0; routes <= kMaxReplayedRoutes; routes += 60'000) {
    flood += from_peer(update(std::string(60'000, '\0')));
  }
  refuse(flood, "more than 5000000 routes to replay");
}

TEST_CASE_FIXTURE(Replayer, "a garbled MRT file is refused, or gives orders that make sense") {
  const std::string plain = joined(mixed_records());
  const std::string zipped = packed(plain, boost::iostreams::gzip_compressor());
  int refusals = 0;
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    std::string bytes = seed % 10 == 0 ? zipped : plain;
    for (std::uint64_t left = 1 + random.below(3); left > 0; --left) {
      bytes[random.below(bytes.size())] = static_cast<char>(random.below(seed % 2 == 0 ? 256 : 34));
    }
    try {
      const MrtReplay replay = read(bytes);
      REQUIRE(std::ranges::is_sorted(replay.orders, {}, &TimedOrder::at));
      for (const TimedOrder& order : replay.orders) {
        const auto& said = std::get<ReplayUpdate>(order.order);
        REQUIRE(said.neighbor < replay.neighbors.size());
        REQUIRE(said.announced.empty() == (said.attributes == nullptr));
      }
    } catch (const InputError& error) {
      const std::string_view text = error.what();
      REQUIRE((text.find("feed: record ") != text.npos || text.ends_with("unicast routes")));
      ++refusals;
    }
  }
  CHECK(refusals > 500);
}

}  // namespace
}  // namespace fedsim::testing::mrt_bytes
