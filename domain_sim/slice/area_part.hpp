#pragma once

#include <vector>

#include "common/ids.hpp"
#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

/// A domain's share of a radio field that is cut into areas. Each list is in order.
struct AreaPart {
  struct Neighbour {
    DomainId domain{};
    std::vector<RadioIndex> shared;  // Both simulate these.

    friend bool operator==(const Neighbour&, const Neighbour&) = default;
    void serialize(auto& archive) { archive(domain, shared); }
  };

  std::vector<RadioIndex> closure;  // All that it simulates.
  std::vector<RadioIndex> owned;    // Those in its area.
  std::vector<RadioIndex> watched;  // Others that are near enough for a disagreement to matter.
  std::vector<Neighbour> neighbours;

  friend bool operator==(const AreaPart&, const AreaPart&) = default;
  void serialize(auto& archive) { archive(closure, owned, watched, neighbours); }
};

}  // namespace fedsim
