#pragma once

#include <map>

#include "domain_sim/borders/federated/outside.hpp"
#include "domain_sim/engine/engine.hpp"
#include "proxy/summary/residual.hpp"

namespace fedsim {

// How the domain of an area deals with its neighbours. In any other domain these do nothing.

/// Starts an attempt: the route requests that the neighbours last reported will come in again.
void assume_neighbours(Engine& engine, const Outside& outside, Time end);
/// Adds what the attempt has seen to the summary for each neighbour.
void publish_area(const Engine& engine, Time start, std::map<DomainId, Summary>& summaries);
/// Compares the attempt with the neighbours' accounts of the radios and flows that they share.
[[nodiscard]] Residual review_area(const Engine& engine, const Outside& outside, Time length,
                                   double precision);

}  // namespace fedsim
