#pragma once

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

/// The router's lists and maps. It checks those that `config` uses, and throws InputError for
/// calls that would never end.
[[nodiscard]] Policy resolve_policy(const RouterDraft& router, const RouterConfig& config,
                                    ConfigNotes& notes);

}  // namespace fedsim
