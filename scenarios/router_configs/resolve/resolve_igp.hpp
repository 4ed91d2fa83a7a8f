#pragma once

#include <optional>

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

struct IgpMembership {
  IgpKind kind = IgpKind::kOspf;
  Address area{};
  std::uint16_t cost = 1;
  bool is_passive = false;
};

/// Which protocol runs on an address. Of several, OSPF goes before IS-IS, and that before RIP.
[[nodiscard]] std::optional<IgpMembership> igp_membership(const RouterDraft& router,
                                                          const InterfaceDraft& interface,
                                                          Address address);

/// Fills in what enters link-state routing from outside. `config` has its static routes and its AS.
void resolve_igp_externals(const RouterDraft& router, RouterConfig& config, ConfigNotes& notes);

}  // namespace fedsim
