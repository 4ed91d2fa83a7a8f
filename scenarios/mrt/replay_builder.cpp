#include "scenarios/mrt/replay_builder.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "common/text/printable.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMaxRecordedPeers = 100'000;
constexpr std::size_t kMaxReplayedAttributeBytes = std::size_t{256} << 20;
/// A message of 4,096 bytes has room for about as many.
constexpr std::size_t kMostPrefixesInReplayedUpdate = 1000;

std::string recorded_address_text(std::string_view bytes) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(bytes.size() == 4 ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
}

/// An IPv6 address in its shortest form, and an AS number without `AS`.
std::string usual_peer_spelling(const std::string& text) {
  if (std::array<char, 16> bytes{}; inet_pton(AF_INET6, text.c_str(), bytes.data()) == 1) {
    return recorded_address_text({bytes.data(), bytes.size()});
  }
  return text.starts_with("AS") || text.starts_with("as") ? text.substr(2) : text;
}

bool is_name_of_peer(const std::string& text, const ReplayBuilder::Peer& peer) {
  return text == peer.name || text == std::to_string(peer.as_number);
}

}  // namespace

ReplayBuilder::ReplayBuilder(const ReplayRequest& request, const RouterConfig& config)
    : request_(request),
      config_(config),
      taken_addresses_{Address{}, config.router_id},
      settings_(std::make_shared<NeighborSettings>(NeighborSettings{
          .hold = Time{}, .keeps_received_routes = true, .checks_connected = false})) {
  for (const std::string& peer : request.peers) {
    chosen_.push_back(usual_peer_spelling(peer));
  }
  for (const Interface& interface : config.interfaces) {
    taken_addresses_.insert({interface.address, interface.far_address});
  }
  for (const NeighborConfig& neighbor : config.neighbors) {
    taken_addresses_.insert(neighbor.address);
  }
}

ReplayBuilder::Peer& ReplayBuilder::peer(std::string_view address, AsNumber as_number) {
  const auto [entry, is_new] = peers_.try_emplace({std::string(address), as_number});
  Peer& found = entry->second;
  if (is_new) {
    if (peers_.size() > kMaxRecordedPeers) {
      throw InputError(fmt::format("there are more than {} peers, the limit", kMaxRecordedPeers));
    }
    found.name = recorded_address_text(address);
    found.address = address.size() == 4 ? FieldReader(address, "").address() : Address{};
    found.as_number = as_number;
    found.is_chosen = chosen_.empty() || std::ranges::any_of(chosen_, [&](const std::string& text) {
                        return is_name_of_peer(text, found);
                      });
  }
  return found;
}

std::uint32_t ReplayBuilder::neighbor_of(Peer& peer) {
  constexpr std::uint32_t kBenchmarkNetwork = 0xc6120000;  // 198.18.0.0/15, which nobody routes.
  if (!peer.neighbor) {
    Address address = peer.address;
    while (!taken_addresses_.insert(address).second) {
      address = Address{kBenchmarkNetwork + ++made_up_addresses_};
    }
    peer.neighbor = replay_.neighbors.size();
    replay_.neighbors.push_back(
        {.settings = settings_,
         .address = address,
         .local_address = config_.router_id,
         .remote_as = peer.as_number == 0 ? config_.as_number : peer.as_number,
         .is_replayed = true});
  }
  return *peer.neighbor;
}

void ReplayBuilder::begin_update(Time at) {
  now_ = at;
  first_open_order_ = replay_.orders.size();
}

ReplayBuilder::Attributes ReplayBuilder::share(Peer& peer, const RecordedAttributes& recorded,
                                               Address next_hop) {
  if (next_hop == Address{}) {
    const std::uint32_t neighbor = neighbor_of(peer);
    next_hop = replay_.neighbors[neighbor].address;
  }
  Attributes& shared = attributes_[fmt::format("{} {}", index(next_hop), recorded.fingerprint)];
  if (!shared) {
    if ((attribute_bytes_ += recorded.fingerprint.size()) > kMaxReplayedAttributeBytes) {
      throw InputError(fmt::format(
          "the routes have more than {} MiB of different attributes; choose fewer peers",
          kMaxReplayedAttributeBytes >> 20));
    }
    PathAttributes path = recorded.path;
    path.next_hop = next_hop;
    shared = std::make_shared<const PathAttributes>(std::move(path));
  }
  return shared;
}

void ReplayBuilder::count_route() {
  if (++route_count_ > kMaxReplayedRoutes) {
    throw InputError(fmt::format("there are more than {} routes to replay; choose fewer peers",
                                 kMaxReplayedRoutes));
  }
}

ReplayUpdate& ReplayBuilder::add_order(Peer& peer) {
  const auto place = static_cast<std::uint32_t>(config_.neighbors.size()) + neighbor_of(peer);
  peer.last_order = replay_.orders.size();
  replay_.orders.push_back({now_, request_.router, ReplayUpdate{.neighbor = place}});
  return std::get<ReplayUpdate>(replay_.orders.back().order);
}

ReplayUpdate& ReplayBuilder::order_with_room(Peer& peer, const Attributes& attributes) {
  if (peer.last_order && *peer.last_order >= first_open_order_) {
    auto& update = std::get<ReplayUpdate>(replay_.orders[*peer.last_order].order);
    // An order's withdrawals come before its announcements, so none may join it after one of them.
    if (!update.attributes || (update.attributes == attributes &&
                               update.announced.size() < kMostPrefixesInReplayedUpdate)) {
      return update;
    }
  }
  return add_order(peer);
}

void ReplayBuilder::set_route(Peer& peer, RecordedRoute route, Attributes attributes) {
  count_route();
  if (route.path_id) {
    auto& paths = peer.paths[route.prefix];
    const bool is_hidden = !paths.empty() && paths.begin()->first < *route.path_id;
    const bool is_unknown = !paths.empty() && !attributes && !paths.contains(*route.path_id);
    if (attributes) {
      paths[*route.path_id] = attributes;
    } else {
      paths.erase(*route.path_id);
    }
    if (is_hidden || is_unknown) {
      return;
    }
    attributes = paths.empty() ? nullptr : paths.begin()->second;
  }
  ReplayUpdate& update = order_with_room(peer, attributes);
  (attributes ? update.announced : update.withdrawn).push_back(route.prefix);
  update.attributes = std::move(attributes);
}

void ReplayBuilder::end_session(Peer& peer) {
  if (peer.neighbor) {
    count_route();
    add_order(peer).withdraws_all = true;
    peer.last_order.reset();
    peer.paths.clear();
  }
}

std::string ReplayBuilder::list_peers() const {
  constexpr std::size_t kMostListed = 10;
  std::vector<std::string> names;
  for (const auto& [key, peer] : peers_) {
    if (names.size() == kMostListed) {
      names.push_back(fmt::format("and {} more", peers_.size() - kMostListed));
      break;
    }
    names.push_back(fmt::format("{} (AS {})", peer.name, peer.as_number));
  }
  return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
}

MrtReplay ReplayBuilder::finish() {
  for (std::size_t at = 0; at < chosen_.size(); ++at) {
    if (std::ranges::none_of(peers_, [&](const auto& entry) {
          return entry.second.neighbor && is_name_of_peer(chosen_[at], entry.second);
        })) {
      throw InputError(fmt::format("has no IPv4 routes from the peer '{}'; its peers are: {}",
                                   printable(request_.peers[at]), list_peers()));
    }
  }
  if (replay_.orders.empty()) {
    throw InputError("has no IPv4 unicast routes");
  }
  return std::move(replay_);
}

}  // namespace fedsim
