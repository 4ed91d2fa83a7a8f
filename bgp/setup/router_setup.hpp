#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bgp/policy/linked_policy.hpp"
#include "bgp/setup/sorted_places.hpp"
#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// In the order that the decision process prefers.
enum class PeerKind : std::uint8_t { kExternal, kConfederate, kInternal };

/// Neighbours that are sent the same routes, but for the next hop.
struct NeighborGroup {
  const NeighborSettings* settings = nullptr;
  PeerKind kind = PeerKind::kExternal;
  bool is_replayed = false;
  // Each is none unless it can change what is sent.
  AsNumber remote_as = 0;
  Address address{};

  LinkedFilters in;
  LinkedFilters out;
  const LinkedRouteMap* unsuppress_map = nullptr;
  const LinkedRouteMap* default_route_map = nullptr;
  std::vector<std::uint32_t> members;

  [[nodiscard]] bool is_single_hop() const {
    return kind != PeerKind::kInternal && settings->ebgp_hops <= 1;
  }
  /// Whether the neighbour and its next hops must be on a subnet of the router.
  [[nodiscard]] bool must_be_connected() const {
    return kind == PeerKind::kExternal && is_single_hop() && settings->checks_connected;
  }
};

/// A configuration, with all that can be worked out from it beforehand. Copies of a router share
/// it.
class RouterSetup {
 public:
  RouterSetup(NodeId node, std::shared_ptr<const RouterConfig> config, std::uint64_t seed);

  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] const RouterConfig& config() const { return *config_; }
  [[nodiscard]] const std::shared_ptr<const RouterConfig>& shared_config() const { return config_; }
  [[nodiscard]] const LinkedPolicy& policy() const { return *policy_; }

  [[nodiscard]] Address cluster_id() const;
  /// The AS that the world outside the confederation sees.
  [[nodiscard]] AsNumber public_as() const;
  /// The AS that the router claims to be in, towards these neighbours.
  [[nodiscard]] AsNumber as_towards(const NeighborGroup& group) const;

  [[nodiscard]] std::uint32_t neighbor_count() const {
    return static_cast<std::uint32_t>(group_places_.size());
  }
  [[nodiscard]] const NeighborConfig& neighbor(std::uint32_t place) const {
    return config_->neighbors[place];
  }
  [[nodiscard]] const std::vector<NeighborGroup>& groups() const { return groups_; }
  [[nodiscard]] std::uint32_t group_place(std::uint32_t neighbor) const {
    return group_places_[neighbor];
  }
  [[nodiscard]] const NeighborGroup& group_of(std::uint32_t neighbor) const {
    return groups_[group_places_[neighbor]];
  }

  // These give places in the configuration's lists.
  [[nodiscard]] std::span<const std::uint32_t> interfaces_on(Prefix subnet) const;
  [[nodiscard]] std::span<const std::uint32_t> interfaces_facing(Address far_address) const;
  [[nodiscard]] std::span<const std::uint32_t> static_routes_to(Prefix prefix) const;

  [[nodiscard]] const AnnouncedNetwork* network(Prefix prefix) const;
  /// The smallest subnet around the address, among the interfaces that are not shut down.
  [[nodiscard]] std::optional<Prefix> subnet_around(Address address) const;
  [[nodiscard]] bool owns(Address address) const;
  [[nodiscard]] bool is_shut_down(ArcId arc) const;

 private:
  [[nodiscard]] NeighborGroup make_group(const NeighborConfig& neighbor) const;
  void join_group(std::uint32_t place);
  [[nodiscard]] std::optional<Prefix> find_subnet(Address address, bool must_be_own) const;

  // A pointer to a member function would not be inlined.
  static Prefix subnet_of(const Interface& interface) { return interface.subnet(); }

  NodeId node_;
  std::uint64_t seed_;
  std::shared_ptr<const RouterConfig> config_;
  std::shared_ptr<const LinkedPolicy> policy_;
  std::vector<NeighborGroup> groups_;
  std::vector<std::uint32_t> group_places_;
  SortedPlaces<Interface, &subnet_of> by_subnet_;
  SortedPlaces<Interface, &Interface::far_address> by_far_address_;
  SortedPlaces<StaticRoute, &StaticRoute::prefix> static_routes_;
  SortedPlaces<AnnouncedNetwork, &AnnouncedNetwork::prefix> networks_;
  std::vector<ArcId> shut_arcs_;
  std::uint64_t subnet_lengths_ = 0;  // A bit for each that occurs.
};

}  // namespace fedsim
