#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

// What a scenario can do to one router.

/// A router that is off forgets all but its configuration and what it was told to announce.
struct SwitchPower {
  bool is_on = true;

  void serialize(auto& archive) { archive(is_on); }
};

/// Starts or ends an announcement, as a `network` line that needs no other route would.
struct Originate {
  Prefix prefix;
  bool is_announced = true;

  void serialize(auto& archive) { archive(prefix, is_announced); }
};

struct ClearSession {
  enum class Kind : std::uint8_t { kHard, kSoftIn, kSoftOut, kSoft };

  std::optional<std::uint32_t> neighbor;  // All if empty.
  Kind kind = Kind::kHard;

  void serialize(auto& archive) { archive(neighbor, kind); }
};

/// The whole configuration, after some lines were applied. It has the same interfaces' addresses
/// and arcs, and the same number of neighbours.
struct Reconfigure {
  std::shared_ptr<const RouterConfig> config;

  void serialize(auto& archive) { archive(config); }
};

/// An UPDATE of a replayed neighbour, or the loss of its session.
struct ReplayUpdate {
  std::uint32_t neighbor = 0;
  std::vector<Prefix> withdrawn;
  std::vector<Prefix> announced;
  std::shared_ptr<const PathAttributes> attributes;  // Null if nothing is announced.
  bool withdraws_all = false;

  void serialize(auto& archive) {
    archive(neighbor, withdrawn, announced, attributes, withdraws_all);
  }
};

/// Keeps the router's table of this moment among the results.
struct TakeView {
  enum class Form : std::uint8_t { kText, kMrt };

  Form form = Form::kText;

  void serialize(auto& archive) { archive(form); }
};

/// The router notices that one of its links has failed, or is back.
struct LinkNews {
  ArcId arc{};  // It leaves the router.
  bool is_up = true;

  void serialize(auto& archive) { archive(arc, is_up); }
};

struct IgpRoute {
  Prefix prefix;
  ArcId arc = kNoArc;  // None takes the route away.
  std::uint32_t cost = 0;

  friend bool operator==(const IgpRoute&, const IgpRoute&) = default;
  void serialize(auto& archive) { archive(prefix, arc, cost); }
};

/// What a run of the shortest-path search has changed. A router that comes on has no such routes.
struct IgpNews {
  std::vector<IgpRoute> routes;

  void serialize(auto& archive) { archive(routes); }
};

using RouterOrder = std::variant<SwitchPower, Originate, ClearSession, Reconfigure, ReplayUpdate,
                                 TakeView, LinkNews, IgpNews>;

struct TimedOrder {
  Time at{};
  NodeId router{};
  RouterOrder order;

  void serialize(auto& archive) { archive(at, router, order); }
};

}  // namespace fedsim
