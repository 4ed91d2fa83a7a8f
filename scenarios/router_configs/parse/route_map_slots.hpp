#pragma once

#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

// A clause has one line for each command, and several kinds may be forms of the same command.
// These give the kind that stands for them all.

[[nodiscard]] constexpr RouteMatch::Kind slot_of(RouteMatch::Kind kind) {
  using Kind = RouteMatch::Kind;
  return kind == Kind::kCommunityExactly || kind == Kind::kAnyCommunity ? Kind::kCommunity : kind;
}

[[nodiscard]] constexpr RouteChange::Kind slot_of(RouteChange::Kind kind) {
  using Kind = RouteChange::Kind;
  switch (kind) {
    case Kind::kAddLocalPreference:
    case Kind::kSubtractLocalPreference:
      return Kind::kLocalPreference;
    case Kind::kAddMetric:
    case Kind::kSubtractMetric:
      return Kind::kMetric;
    case Kind::kPrependLastAs:
      return Kind::kPrepend;
    case Kind::kAddCommunities:
      return Kind::kCommunities;
    case Kind::kAddLargeCommunities:
      return Kind::kLargeCommunities;
    case Kind::kNextHopPeerAddress:
    case Kind::kNextHopUnchanged:
      return Kind::kNextHop;
    default:
      return kind;
  }
}

}  // namespace fedsim
