#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "common/random/random_stream.hpp"
#include "scenarios/relationships/as_relationships.hpp"

namespace fedsim {

enum class AsTier : std::uint8_t { kCore, kRegional, kStub };

/// An AS names only earlier ones, by position. Its AS number is its own position plus 1.
struct GeneratedAs {
  AsTier tier = AsTier::kStub;
  std::vector<std::size_t> providers;
  std::vector<std::size_t> peers;
};

/// Grows a graph with power-law degrees. The first `core` ASes peer with each other. Regional ASes
/// buy from the core and peer among themselves; stubs buy from either.
[[nodiscard]] std::vector<GeneratedAs> grow_as_graph(std::size_t count, std::size_t core,
                                                     RandomStream& random);

[[nodiscard]] std::vector<Relationship> relationships_of(const std::vector<GeneratedAs>& graph);

/// Writes CAIDA's serial-1 format, whole or not at all. Replaces only a file that it wrote itself.
/// Throws InputError.
void write_as_relationships(const std::vector<GeneratedAs>& graph,
                            const std::filesystem::path& file);

}  // namespace fedsim
