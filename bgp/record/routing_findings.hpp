#pragma once

#include <vector>

#include "bgp/router/table_entry.hpp"
#include "common/ids.hpp"

namespace fedsim {

struct FinalRoute {
  NodeId router{};
  TableEntry entry;

  void serialize(auto& archive) { archive(router, entry); }
};

/// What routers did in a span of time.
struct RoutingFindings {
  std::vector<FinalRoute> final_routes;

  /// Adds the findings of another domain, or of a later span.
  void add(RoutingFindings other);

  void serialize(auto& archive) { archive(final_routes); }
};

}  // namespace fedsim
