#include "scenarios/relationships/relationship_policy.hpp"

#include <string>
#include <utility>

namespace fedsim {
namespace {

/// RFC 4271 suggests it.
constexpr Time kUsualExternalMrai = 30s;
/// The communities that tell where a route came into an AS are 64512:100, :200 and :300.
constexpr Community kRoleCommunities = 64512U << 16;
constexpr std::uint32_t kProviderPreference = 100;
constexpr std::uint32_t kPeerPreference = 200;
constexpr std::uint32_t kCustomerPreference = 300;

RelationshipPolicy::Settings share_settings(NeighborSettings settings) {
  return std::make_shared<const NeighborSettings>(std::move(settings));
}

/// It is sent no communities, since those of the roles mean nothing outside the AS.
NeighborSettings related_neighbor(std::string import_map, std::string export_map) {
  return {.in = {.route_map = std::move(import_map)},
          .out = {.route_map = std::move(export_map)},
          .mrai = kUsualExternalMrai,
          .sends_communities = false};
}

std::vector<RouteMapClause> marking_route_map(std::uint32_t preference) {
  return {{.sequence = 10,
           .changes = {{RouteChange::Kind::kLocalPreference, {preference}},
                       {RouteChange::Kind::kCommunities, {kRoleCommunities | preference}}}}};
}

}  // namespace

RelationshipPolicy shortest_path_policy() {
  constexpr auto kOwnNextHop = NeighborSettings::OwnNextHop::kUnlessReflected;
  const auto external = share_settings({.mrai = kUsualExternalMrai});
  return {.policy = std::make_shared<const Policy>(),
          .by_role = {external, external, external},
          .stub_with_default = external,
          .internal = share_settings({.own_next_hop = kOwnNextHop}),
          .reflector_client =
              share_settings({.own_next_hop = kOwnNextHop, .is_reflector_client = true})};
}

RelationshipPolicy valley_free_policy() {
  Policy policy;
  policy.community_lists["PEER-OR-PROVIDER"] = {
      {.sequence = 5, .values = {kRoleCommunities | kProviderPreference}},
      {.sequence = 10, .values = {kRoleCommunities | kPeerPreference}}};
  policy.route_maps["FROM-CUSTOMER"] = marking_route_map(kCustomerPreference);
  policy.route_maps["FROM-PEER"] = marking_route_map(kPeerPreference);
  policy.route_maps["FROM-PROVIDER"] = marking_route_map(kProviderPreference);
  policy.route_maps["NO-TRANSIT"] = {
      {.sequence = 10,
       .permits = false,
       .matches = {{RouteMatch::Kind::kCommunity, {"PEER-OR-PROVIDER"}}}},
      {.sequence = 20}};
  policy.route_maps["NOTHING"] = {{.sequence = 10, .permits = false}};

  NeighborSettings stub = related_neighbor("FROM-CUSTOMER", "NOTHING");
  stub.sends_default_route = true;

  RelationshipPolicy shared = shortest_path_policy();
  shared.policy = std::make_shared<const Policy>(std::move(policy));
  shared.by_role = {share_settings(related_neighbor("FROM-CUSTOMER", "")),
                    share_settings(related_neighbor("FROM-PEER", "NO-TRANSIT")),
                    share_settings(related_neighbor("FROM-PROVIDER", "NO-TRANSIT"))};
  shared.stub_with_default = share_settings(std::move(stub));
  return shared;
}

}  // namespace fedsim
