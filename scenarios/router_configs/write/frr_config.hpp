#pragma once

#include <string>
#include <string_view>

#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// An frr.conf for FRR 8.4, which also loads here. Interfaces are `lo`, and `eth0`, `eth1`, ... in
/// the order of `router.interfaces`; entries with the same address are one interface.
[[nodiscard]] std::string write_frr_config(const RouterConfig& router, std::string_view name);

}  // namespace fedsim
