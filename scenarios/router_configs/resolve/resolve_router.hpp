#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

/// What it takes to wire a session, beyond its NeighborConfig.
struct NeighborTerms {
  std::optional<Address> source;  // By `update-source`; 0 if that interface has no address.
  std::string password;
  bool takes_any_external_as = false;
  ConfigPlace place;

  [[nodiscard]] bool is_like(const NeighborTerms& other) const {
    return source == other.source && password == other.password &&
           takes_any_external_as == other.takes_any_external_as;
  }
};

struct ResolvedRouter {
  RouterConfig config;               // Its sessions are not wired.
  std::vector<NeighborTerms> terms;  // By neighbour.
};

/// Works groups and defaults into a draft. `linked` has the addresses and arcs of its interfaces.
/// Throws InputError.
[[nodiscard]] ResolvedRouter resolve_router(const RouterDraft& router,
                                            std::vector<Interface> linked, ConfigNotes& notes);

}  // namespace fedsim
