#pragma once

#include "scenarios/load/routing/routing_draft.hpp"

namespace fedsim {

/// Attaches the hosts to their gateways, and gives each flow its addresses. Throws InputError,
/// without a place.
void address_end_points(RoutingDraft& draft, AddressPool& pool);

}  // namespace fedsim
