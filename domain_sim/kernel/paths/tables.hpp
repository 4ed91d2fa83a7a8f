#pragma once

#include <cstdint>
#include <vector>

#include "common/net/prefix_map.hpp"
#include "domain_sim/slice/slice.hpp"

namespace fedsim {

/// The forwarding tables of a slice's nodes. Nodes and arcs are positions in the slice.
class Tables {
 public:
  /// An entry whose packets go no further.
  static constexpr std::uint32_t kDeadEnd = kNoIndex - 1;

  explicit Tables(std::size_t nodes) : tables_(nodes) {}

  /// kNoIndex removes the entry.
  void set(std::uint32_t node, Prefix prefix, std::uint32_t arc) { tables_[node][prefix] = arc; }
  /// The arc on which a node sends to an address, or kNoIndex.
  [[nodiscard]] std::uint32_t arc_to(std::uint32_t node, Address address) const {
    const std::uint32_t* arc =
        tables_[node].match(address, [](std::uint32_t each) { return each != kNoIndex; });
    return arc == nullptr || *arc == kDeadEnd ? kNoIndex : *arc;
  }

  void serialize(auto& archive) { archive(tables_); }

 private:
  std::vector<PrefixMap<std::uint32_t>> tables_;
};

}  // namespace fedsim
