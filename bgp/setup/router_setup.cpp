#include "bgp/setup/router_setup.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace fedsim {
namespace {

PeerKind peer_kind_of(const RouterConfig& config, AsNumber remote_as) {
  if (remote_as == config.as_number) {
    return PeerKind::kInternal;
  }
  return config.confederation != 0 && std::ranges::count(config.confederation_peers, remote_as) > 0
             ? PeerKind::kConfederate
             : PeerKind::kExternal;
}

}  // namespace

RouterSetup::RouterSetup(NodeId node, std::shared_ptr<const RouterConfig> config,
                         std::uint64_t seed)
    : node_(node),
      seed_(seed),
      config_(std::move(config)),
      policy_(LinkedPolicy::of(config_->policy)),
      group_places_(config_->neighbors.size()),
      by_subnet_(config_->interfaces),
      by_far_address_(config_->interfaces),
      static_routes_(config_->static_routes),
      networks_(config_->networks) {
  for (std::uint32_t place = 0; place < neighbor_count(); ++place) {
    join_group(place);
  }
  groups_.shrink_to_fit();
  for (NeighborGroup& group : groups_) {
    group.members.shrink_to_fit();
    group.in = policy_->link(group.settings->in);
    group.out = policy_->link(group.settings->out);
    group.unsuppress_map = policy_->route_map(group.settings->unsuppress_map);
    if (group.settings->sends_default_route) {
      group.default_route_map = policy_->route_map(group.settings->default_route_map);
    }
  }
  for (const Interface& interface : config_->interfaces) {
    subnet_lengths_ |= std::uint64_t{1} << interface.length;
    if (interface.is_shut_down) {
      shut_arcs_.push_back(interface.arc);
    }
  }
  std::ranges::sort(shut_arcs_);
}

NeighborGroup RouterSetup::make_group(const NeighborConfig& neighbor) const {
  const NeighborSettings& settings = *neighbor.settings;
  NeighborGroup group{&settings, peer_kind_of(*config_, neighbor.remote_as), neighbor.is_replayed};
  if (settings.overrides_as || settings.private_as != NeighborSettings::PrivateAs::kKeep) {
    group.remote_as = neighbor.remote_as;
  }
  if (policy_->tells_peers_apart()) {
    group.address = neighbor.address;
  }
  return group;
}

void RouterSetup::join_group(std::uint32_t place) {
  const NeighborGroup wanted = make_group(neighbor(place));
  auto group = std::ranges::find_if(groups_, [&wanted](const NeighborGroup& other) {
    return other.kind == wanted.kind && other.is_replayed == wanted.is_replayed &&
           other.remote_as == wanted.remote_as && other.address == wanted.address &&
           (other.settings == wanted.settings || *other.settings == *wanted.settings);
  });
  if (group == groups_.end()) {
    group = groups_.insert(group, wanted);
  }
  group->members.push_back(place);
  group_places_[place] = static_cast<std::uint32_t>(group - groups_.begin());
}

Address RouterSetup::cluster_id() const {
  return config_->cluster_id != Address{} ? config_->cluster_id : config_->router_id;
}

AsNumber RouterSetup::public_as() const {
  return config_->confederation != 0 ? config_->confederation : config_->as_number;
}

AsNumber RouterSetup::as_towards(const NeighborGroup& group) const {
  if (group.kind != PeerKind::kExternal) {
    return config_->as_number;
  }
  return group.settings->local_as != 0 ? group.settings->local_as : public_as();
}

std::span<const std::uint32_t> RouterSetup::interfaces_on(Prefix subnet) const {
  if ((subnet_lengths_ >> subnet.length & 1) == 0) {
    return {};
  }
  return by_subnet_.find(config_->interfaces, subnet);
}

std::span<const std::uint32_t> RouterSetup::interfaces_facing(Address far_address) const {
  return by_far_address_.find(config_->interfaces, far_address);
}

std::span<const std::uint32_t> RouterSetup::static_routes_to(Prefix prefix) const {
  return static_routes_.find(config_->static_routes, prefix);
}

const AnnouncedNetwork* RouterSetup::network(Prefix prefix) const {
  const auto places = networks_.find(config_->networks, prefix);
  return places.empty() ? nullptr : &config_->networks[places.back()];
}

std::optional<Prefix> RouterSetup::find_subnet(Address address, bool must_be_own) const {
  for (std::uint64_t lengths = subnet_lengths_; lengths > 1; lengths ^= std::bit_floor(lengths)) {
    const auto length = static_cast<unsigned>(std::bit_width(lengths) - 1);
    const Prefix subnet = Prefix::around(address, length);
    for (const std::uint32_t place : interfaces_on(subnet)) {
      const Interface& interface = config_->interfaces[place];
      if (!interface.is_shut_down && (!must_be_own || interface.address == address)) {
        return subnet;
      }
    }
  }
  return std::nullopt;
}

std::optional<Prefix> RouterSetup::subnet_around(Address address) const {
  return find_subnet(address, false);
}

bool RouterSetup::owns(Address address) const {
  return find_subnet(address, true).has_value();
}

bool RouterSetup::is_shut_down(ArcId arc) const {
  return std::ranges::binary_search(shut_arcs_, arc);
}

}  // namespace fedsim
