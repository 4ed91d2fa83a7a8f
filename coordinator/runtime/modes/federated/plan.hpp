#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "common/ids.hpp"
#include "domain_sim/slice/area_part.hpp"

namespace fedsim {

/// Who simulates what in the federated mode, beyond their own arcs.
struct FederationPlan {
  struct Flow {
    DomainId home{};
    /// Its most congested arc, which the home owns.
    std::optional<ArcId> worst;

    friend bool operator==(const Flow&, const Flow&) = default;
    void serialize(auto& archive) { archive(home, worst); }
  };

  /// By ArcId. Only these can have shadows, so some beside another simulator count though calm.
  std::vector<bool> is_congested;
  std::vector<Flow> flows;                  // By FlowId.
  std::vector<std::vector<ArcId>> shadows;  // By DomainId, each in order.
  /// Some domain would shadow more if its budget allowed.
  bool is_limited = false;
  // These are empty without radios.
  std::vector<DomainId> air_owners;  // By air link.
  std::vector<AreaPart> areas;       // By DomainId.

  [[nodiscard]] bool has_shadow(DomainId domain, ArcId arc) const {
    return std::ranges::binary_search(shadows[index(domain)], arc);
  }

  friend bool operator==(const FederationPlan&, const FederationPlan&) = default;
  void serialize(auto& archive) {
    archive(is_congested, flows, shadows, is_limited, air_owners, areas);
  }
};

}  // namespace fedsim
