#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/ids.hpp"

namespace fedsim {

/// Where paths cross to other parts. Both sides count the crossings between them in the same order,
/// and that number, the gate, is all the address that a packet needs.
struct Gates {
  struct Exit {
    std::uint32_t neighbour = 0;
    std::uint32_t gate = 0;
    std::uint32_t flow = 0;  // If its path is fixed.
  };

  struct Neighbour {
    DomainId domain{};
    std::uint32_t exits = 0;
    std::vector<std::uint32_t> entry_steps;  // By gate.

    void serialize(auto& archive) { archive(domain, exits, entry_steps); }
  };

  std::vector<Exit> exits;
  std::vector<Neighbour> neighbours;
  std::map<DomainId, std::uint32_t> neighbour_places;

  /// Returns its place in `exits`.
  std::uint32_t add_exit(DomainId to, std::uint32_t flow) {
    const std::uint32_t neighbour = place_of(to);
    exits.push_back({neighbour, neighbours[neighbour].exits++, flow});
    return static_cast<std::uint32_t>(exits.size() - 1);
  }
  void add_entry(DomainId from, std::uint32_t step) {
    const std::uint32_t neighbour = place_of(from);
    neighbours[neighbour].entry_steps.push_back(step);
  }
  [[nodiscard]] const std::vector<std::uint32_t>& entry_steps(DomainId from) const {
    return neighbours[neighbour_places.at(from)].entry_steps;
  }

  /// The neighbours themselves never change.
  void serialize(auto& archive) {
    archive.flat(exits);
    archive(neighbours);
  }

 private:
  std::uint32_t place_of(DomainId domain) {
    const auto [place, is_new] = neighbour_places.try_emplace(domain, neighbours.size());
    if (is_new) {
      neighbours.push_back({domain});
    }
    return place->second;
  }
};

}  // namespace fedsim
