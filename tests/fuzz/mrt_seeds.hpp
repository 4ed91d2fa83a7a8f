#pragma once

#include "tests/fuzz/seeds.hpp"
#include "tests/scenarios/mrt/mrt_bytes.hpp"

namespace fedsim::testing::mrt_bytes {

/// An update from a peer in AS 64500, with every attribute that is modelled.
inline std::string update_seed() {
  const std::string attributes =
      path(2, {64500, 23456}) + attribute(4, number(4, 5)) + attribute(5, number(4, 200)) +
      attribute(6, "") + attribute(7, number(2, 7) + address("7.0.0.1")) +
      attribute(8, number(4, 0x70001)) + attribute(17, segment(2, 4, {70000})) +
      attribute(32, number(4, 1) + number(8, 2));
  return record(0, 16, 1,
                session(2, 64500) + update(prefix("5.0.0.0/8"), attributes, prefix("5.2.0.0/15")));
}

/// Updates and a state change; a table; and both with path identifiers.
inline Seeds seeds() {
  const std::string multiprotocol =
      attribute(2, segment(1, 4, {70000, 8})) +
      attribute(14, number(3, 0x101) + counted(1, ipv6_address()) + '\0' + prefix("6.1.0.0/17")) +
      attribute(15, number(3, 0x101) + prefix("6.2.0.0/16"));
  const std::string row = number(4, 0) + prefix("5.0.0.0/8") + number(2, 1);
  const std::string path_id = number(4, 1);
  return {update_seed() +
              record(3, 17, 4,
                     number(4, 250) + session(4, 8, ipv6_address()) + update("", multiprotocol)) +
              record(5, 16, 0, session(2, 64500) + number(2, 6) + number(2, 1)),
          peer_index(0) + record(1, 13, 2, row + table_entry(0, path(4, {7, 8}))),
          peer_index(0) + record(1, 13, 8, row + table_entry(0, path(4, {7}), path_id)) +
              record(2, 16, 9, session(4) + update(path_id + prefix("5.0.0.0/8")))};
}

}  // namespace fedsim::testing::mrt_bytes
