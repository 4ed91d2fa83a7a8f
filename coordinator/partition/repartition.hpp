#pragma once

#include <cstdint>
#include <span>

#include "common/units/time.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Cuts again for the load just measured, and gives each new part the old domain that it overlaps
/// most. Names and count stay. Returns `current` unless the new cut is clearly better.
/// A cut always looks good on the load that it was fitted to, so if `check_packets` are given, it
/// must be clearly better on those too.
[[nodiscard]] Partition repartition(const Scenario& scenario, const Partition& current,
                                    std::span<const std::uint64_t> packets_by_arc, Time sync_cost,
                                    std::span<const std::uint64_t> check_packets = {});

}  // namespace fedsim
