#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/net/ipv4.hpp"

namespace fedsim {

using AsNumber = std::uint32_t;
/// The AS in the upper half, and a value in the lower (RFC 1997).
using Community = std::uint32_t;
using LargeCommunity = std::array<std::uint32_t, 3>;

inline constexpr Community kGracefulShutdown = 0xffff0000;
inline constexpr Community kBlackhole = 0xffff029a;
inline constexpr Community kNoExport = 0xffffff01;
inline constexpr Community kNoAdvertise = 0xffffff02;
inline constexpr Community kLocalAs = 0xffffff03;

/// The numbers are those of RFC 4271.
enum class Origin : std::uint8_t { kIgp, kEgp, kIncomplete };

struct AsSegment {
  /// The numbers are those of RFC 4271 and RFC 5065.
  enum class Kind : std::uint8_t { kSet = 1, kSequence, kConfedSequence, kConfedSet };

  Kind kind = Kind::kSequence;
  std::vector<AsNumber> numbers;  // Nearest first.

  friend bool operator==(const AsSegment&, const AsSegment&) = default;
  void serialize(auto& archive) { archive(kind, numbers); }
};

using AsPath = std::vector<AsSegment>;

/// What an UPDATE says of its prefixes.
struct PathAttributes {
  AsPath as_path;
  Address next_hop{};
  Origin origin = Origin::kIgp;
  bool is_atomic_aggregate = false;
  std::optional<std::uint32_t> med;
  std::optional<std::uint32_t> local_preference;
  AsNumber aggregator_as = 0;  // 0 if there is no aggregator.
  Address aggregator{};
  Address originator{};
  std::vector<Address> cluster_list;
  std::vector<Community> communities;  // In order, without repeats; the large ones too.
  std::vector<LargeCommunity> large_communities;

  friend bool operator==(const PathAttributes&, const PathAttributes&) = default;
  void serialize(auto& archive) {
    archive(as_path, next_hop, origin, is_atomic_aggregate, med, local_preference, aggregator_as,
            aggregator, originator, cluster_list, communities, large_communities);
  }
};

/// As routers print it: `(65001 65002) 3356 {174,701}`.
[[nodiscard]] std::string format_as_path(const AsPath& path);
/// As routers print them: `65001:20 no-export`.
[[nodiscard]] std::string format_communities(const std::vector<Community>& communities);
[[nodiscard]] std::string format_communities(const std::vector<LargeCommunity>& communities);

}  // namespace fedsim
