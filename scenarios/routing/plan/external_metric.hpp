#pragma once

#include <cstdint>
#include <optional>

#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// The metric with which a static or connected route enters link-state routing; none if the rule's
/// route map denies it. As in FRR's ospfd, the map's lines about BGP attributes do nothing.
[[nodiscard]] std::optional<std::uint32_t> external_metric(const StaticRoute& route,
                                                           const Redistribution& rule,
                                                           const Policy& policy);

}  // namespace fedsim
