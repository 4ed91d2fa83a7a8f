#include <fmt/core.h>

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "scenarios/router_configs/router_configs.hpp"
#include "scenarios/router_configs/router_history.hpp"
#include "scenarios/router_configs/sessions/session_wiring.hpp"

namespace fedsim {
namespace {

/// A router that lines reach, or the other end of one of their sessions.
struct ChangingRouter {
  RouterHistory history;
  std::size_t version = 0;
  /// The current version as the router runs it: an end whose session cannot come up is shut down.
  RouterConfig running;

  [[nodiscard]] ResolvedRouter& stated() { return history.versions()[version]; }
};

bool is_same_end(const ResolvedRouter& a, const ResolvedRouter& b, std::size_t place) {
  const NeighborConfig& at_a = a.config.neighbors[place];
  const NeighborConfig& at_b = b.config.neighbors[place];
  return *at_a.settings == *at_b.settings && at_a.remote_as == at_b.remote_as &&
         a.terms[place].is_like(b.terms[place]) && a.config.router_id == b.config.router_id &&
         a.config.confederation == b.config.confederation &&
         a.config.confederation_peers == b.config.confederation_peers;
}

/// Plays typed lines through the network before the run, since wiring must not change during it.
class Reconfigurer {
 public:
  Reconfigurer(RouterConfigs& routers, const RouterDrafts& drafts, const ConfigOptions& options)
      : routers_(routers), drafts_(drafts), notes_(options.skips_unsupported) {}

  Reconfigurations play(std::span<const TimedConfigLines> entries) && {
    for (const TimedConfigLines& entry : entries) {
      changing(entry.router).history.apply(entry, notes_);
    }
    notes_.refuse_lacks();
    for (auto& [node, router] : changing_) {
      router.history.align_neighbors();
      router.running = router.stated().config;
    }
    wire_new_sessions();
    for (const auto& [node, router] : changing_) {
      routers_[index(node)] = std::make_shared<RouterConfig>(router.running);
    }
    Reconfigurations result;
    for (const TimedConfigLines& entry : entries) {
      for (const NodeId node : advance(entry)) {
        result.orders.push_back(
            {entry.at, node, Reconfigure{std::make_shared<RouterConfig>(changing(node).running)}});
      }
    }
    result.warnings = notes_.warnings();
    return result;
  }

 private:
  ChangingRouter& changing(NodeId node) {
    auto known = changing_.find(node);
    if (known == changing_.end()) {
      const RouterConfig& router = *routers_.at(index(node));
      const RouterDraft* const draft =
          index(node) < drafts_.size() ? drafts_[index(node)].get() : nullptr;
      known = changing_.emplace(node, ChangingRouter{{router, draft, notes_}, 0, router}).first;
    }
    return known->second;
  }

  void wire_new_sessions() {
    std::vector<const RouterConfig*> configs;
    std::vector<NeighborPlace> ends;
    for (const auto& router : routers_) {
      configs.push_back(router.get());
    }
    for (const auto& [node, router] : changing_) {
      configs[index(node)] = &router.running;
      for (std::uint32_t place = 0; place < router.running.neighbors.size(); ++place) {
        ends.push_back({node, place});
      }
    }
    network_.emplace(configs);
    SessionMatcher matcher(configs, *network_);
    matcher.match(ends, [this](NeighborPlace near, NeighborPlace far) { wire(near, far); });
    for (const NeighborPlace near : ends) {
      ChangingRouter& router = changing(near.router);
      NeighborConfig& end = router.running.neighbors[near.place];
      if (near.place >= routers_[index(near.router)]->neighbors.size() && matcher.is_free(near)) {
        end.local_address = evident_source(router.running, end);
        notes_.warn(router.stated().terms[near.place].place,
                    no_session_with(end, matcher.explain(near)));
      }
    }
  }

  void wire(NeighborPlace near, NeighborPlace far) {
    RouterConfig& a = changing(near.router).running;
    RouterConfig& b = changing(far.router).running;
    NeighborConfig& at_a = a.neighbors[near.place];
    NeighborConfig& at_b = b.neighbors[far.place];
    wire_session_end(a, at_a, far, at_b.address);
    wire_session_end(b, at_b, near, at_a.address);
    at_a.dials = a.router_id > b.router_id;
    at_b.dials = !at_a.dials;
    settle(near, nullptr);
  }

  /// Moves a router on to its next version. Gives it, and then the others that must change with it.
  std::vector<NodeId> advance(const TimedConfigLines& entry) {
    ChangingRouter& router = changing(entry.router);
    const ResolvedRouter& before = router.stated();
    ++router.version;
    std::vector<NeighborConfig> ends = std::move(router.running.neighbors);
    router.running = router.stated().config;
    router.running.neighbors = std::move(ends);
    std::set<NodeId> others;
    const ConfigPlace place{entry.file, entry.line};
    for (std::uint32_t end = 0; end < before.terms.size(); ++end) {
      if (!is_same_end(before, router.stated(), end) && settle({entry.router, end}, &place)) {
        others.insert(router.running.neighbors[end].peer);
      }
    }
    std::vector<NodeId> changed{entry.router};
    changed.insert(changed.end(), others.begin(), others.end());
    return changed;
  }

  /// Brings a running end up to date. True if that changed the other end too.
  bool settle(NeighborPlace near, const ConfigPlace* place) {
    ChangingRouter& a = changing(near.router);
    NeighborConfig& at_a = a.running.neighbors[near.place];
    const NeighborConfig& stated_a = a.stated().config.neighbors[near.place];
    at_a.settings = stated_a.settings;
    at_a.remote_as = stated_a.remote_as != 0 ? stated_a.remote_as : at_a.remote_as;
    if (at_a.peer == kNoNode) {
      return false;
    }
    ChangingRouter& b = changing(at_a.peer);
    NeighborConfig& at_b = b.running.neighbors[at_a.place_at_peer];
    const NeighborConfig& stated_b = b.stated().config.neighbors[at_a.place_at_peer];
    const SessionVerdict verdict =
        judge_session({near.router, a.running, stated_a, a.stated().terms[near.place]},
                      {at_a.peer, b.running, stated_b, b.stated().terms[at_a.place_at_peer]},
                      at_a.dials, *network_);
    if (!verdict.obstacle.empty()) {
      if (place != nullptr && !stated_a.settings->is_shut_down &&
          !stated_b.settings->is_shut_down) {
        notes_.warn(*place, no_session_with(at_a, verdict.obstacle));
      }
      shut_down(at_a);
      return false;
    }
    const bool changes_other = *at_b.settings != *stated_b.settings ||
                               at_b.dials == verdict.near_dials ||
                               at_b.remote_as != verdict.near_as;
    at_b.settings = stated_b.settings;
    agree_on_session(at_a, at_b, verdict);
    return changes_other;
  }

  RouterConfigs& routers_;
  const RouterDrafts& drafts_;
  ConfigNotes notes_;
  std::map<NodeId, ChangingRouter> changing_;
  std::optional<NetworkIndex> network_;
};

}  // namespace

Reconfigurations apply_config_lines(std::span<const TimedConfigLines> entries,
                                    RouterConfigs& routers, const RouterDrafts& drafts,
                                    const ConfigOptions& options) {
  return entries.empty() ? Reconfigurations{}
                         : Reconfigurer(routers, drafts, options).play(entries);
}

}  // namespace fedsim
