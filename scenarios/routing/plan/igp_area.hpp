#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scenarios/routing/plan/advertisement.hpp"
#include "scenarios/routing/plan/subnet_blocks.hpp"

namespace fedsim {

/// Computes the tables of the routers of one area, one router after the other.
class IgpArea {
 public:
  /// The members are in order. Each has an advertisement of time zero, and perhaps later ones.
  struct Member {
    NodeId router{};
    std::vector<Advertisement> advertisements;
  };

  IgpArea(const Scenario& scenario, std::span<const Member> members, const SubnetBlocks& blocks);

  /// Goes back to the database of time zero, and to an empty table.
  void forget();
  /// Puts one of a member's advertisements in the database.
  void learn(NodeId origin, std::uint32_t version);
  /// Computes the router's table from the database, and returns how it differs from the last one.
  /// Where both halves of a block have the same arc and cost, the block stands for them.
  [[nodiscard]] std::vector<IgpRoute> update_table(NodeId router, Time now);
  /// When some blocks may no longer stand for their halves, in order.
  [[nodiscard]] std::vector<Time> split_times() const;

 private:
  static constexpr std::uint64_t kFar = UINT64_MAX;

  struct Edge {
    ArcId arc{};
    std::uint32_t cost = 0;
    std::uint32_t head = 0;  // A member's place.
    std::uint32_t slot = 0;  // In `is_listed_`; that of the opposite arc differs in the last bit.
  };
  struct Stub {
    std::uint32_t prefix = 0;  // In `prefixes_`.
    std::uint32_t cost = 0;
    bool is_external = false;
  };
  /// An advertisement in the area's own numbers.
  struct Record {
    std::vector<Edge> edges;
    std::vector<Stub> stubs;
  };
  /// Places in `prefixes_`.
  struct Block {
    std::uint32_t whole = 0;
    std::uint32_t lower = 0;
    std::uint32_t upper = 0;
    Time until{};
  };
  /// A way to a router or a prefix. The least is the best.
  struct Way {
    std::uint64_t external_rank = kFar;  // 0 if it is internal, else the metric plus one.
    std::uint64_t distance = kFar;
    std::uint64_t arc_rank = 0;  // 0 if it ends here, else the first arc plus one.

    friend auto operator<=>(const Way&, const Way&) = default;
  };

  [[nodiscard]] std::uint32_t place_of(NodeId router) const;
  [[nodiscard]] std::uint32_t place_of(Prefix prefix) const;
  void list_prefixes(std::span<const Member> members, const SubnetBlocks& blocks);
  void hold(std::uint32_t place, std::uint32_t version);
  [[nodiscard]] std::vector<Way> ways_to_routers(std::uint32_t root) const;
  /// Beside `prefixes_`.
  [[nodiscard]] std::vector<IgpRoute> routes_of(NodeId router) const;

  std::vector<NodeId> routers_;
  std::vector<Prefix> prefixes_;              // In order.
  std::vector<Block> blocks_;                 // The smallest first.
  std::vector<std::vector<Record>> records_;  // By place and version.
  std::vector<std::uint32_t> held_;           // The database: a version for each place.
  std::vector<std::uint8_t> is_listed_;       // Whether the database has an arc.
  std::vector<IgpRoute> table_;               // Beside `prefixes_`.
};

}  // namespace fedsim
