#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "scenarios/mrt/mrt_replay.hpp"
#include "scenarios/mrt/recorded_attributes.hpp"

namespace fedsim {

/// Announcements, withdrawals and lost sessions in one replay.
inline constexpr std::size_t kMaxReplayedRoutes = 5'000'000;

struct RecordedRoute {
  Prefix prefix;
  std::optional<std::uint32_t> path_id;  // With ADD-PATH (RFC 7911).
};

/// Turns what recorded peers said into neighbours and orders. Its InputErrors have no place.
class ReplayBuilder {
 public:
  using Attributes = std::shared_ptr<const PathAttributes>;

  /// A peer of the router that wrote the file.
  struct Peer {
    std::string name;   // Its address as text.
    Address address{};  // None for IPv6, and for that router itself.
    AsNumber as_number = 0;
    bool is_chosen = false;
    std::optional<std::uint32_t> neighbor;  // In MrtReplay::neighbors, once it has a route.
    std::optional<std::size_t> last_order;
    /// A neighbour has one route to a prefix, so of several paths it offers that with the least id.
    std::map<Prefix, std::map<std::uint32_t, Attributes>> paths;
  };

  ReplayBuilder(const ReplayRequest& request, const RouterConfig& config);

  /// The address has 4 or 16 bytes.
  [[nodiscard]] Peer& peer(std::string_view address, AsNumber as_number);
  /// What follows is a new UPDATE. Until the next, a peer's routes share orders where they can.
  void begin_update(Time at);
  /// The same for equal attributes. Without a next hop, they get the neighbour's address.
  [[nodiscard]] Attributes share(Peer& peer, const RecordedAttributes& recorded, Address next_hop);
  /// Null attributes withdraw the route.
  void set_route(Peer& peer, RecordedRoute route, Attributes attributes);
  void end_session(Peer& peer);

  [[nodiscard]] MrtReplay finish();

 private:
  [[nodiscard]] std::uint32_t neighbor_of(Peer& peer);
  [[nodiscard]] ReplayUpdate& add_order(Peer& peer);
  [[nodiscard]] ReplayUpdate& order_with_room(Peer& peer, const Attributes& attributes);
  void count_route();
  [[nodiscard]] std::string list_peers() const;

  const ReplayRequest& request_;
  const RouterConfig& config_;
  std::vector<std::string> chosen_;  // Beside ReplayRequest::peers, in one spelling.
  std::map<std::pair<std::string, AsNumber>, Peer> peers_;
  std::set<Address> taken_addresses_;
  std::uint32_t made_up_addresses_ = 0;
  std::shared_ptr<const NeighborSettings> settings_;
  std::unordered_map<std::string, Attributes> attributes_;
  std::size_t attribute_bytes_ = 0;
  std::size_t route_count_ = 0;
  Time now_{};
  std::size_t first_open_order_ = 0;
  MrtReplay replay_;
};

}  // namespace fedsim
