#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/plan/time_spans.hpp"

namespace fedsim {

struct NoticedLink {
  Time at{};
  LinkNews news;
};

/// What a router knows of itself, from a time on.
struct LocalState {
  Time at{};
  bool has_just_started = false;
  const RouterConfig* config = nullptr;  // Null without BGP.
  std::vector<ArcId> dead_arcs;          // In order.
};

/// When links are out and routers off, and when each router notices. What happens at time zero is
/// the state in which the network starts, and is known at once.
class FailureSchedule {
 public:
  explicit FailureSchedule(const Scenario& scenario);

  /// By link. A router that is switched off and on in one instant leaves outages without length.
  [[nodiscard]] const std::map<std::uint32_t, TimeSpans>& outages() const { return outages_; }
  /// By router, in order of time. A router that starts takes its links to be up.
  [[nodiscard]] const std::map<NodeId, std::vector<NoticedLink>>& notices() const {
    return notices_;
  }
  /// The spans in which a router is on.
  [[nodiscard]] std::span<const TimeSpan> lives(NodeId router) const;
  /// One for each moment at which the router starts, notices a change or is configured.
  [[nodiscard]] std::vector<LocalState> local_states(NodeId router) const;
  /// For those of a router's arcs that ever have an interface that passes the test: when they do.
  [[nodiscard]] std::map<ArcId, TimeSpans> spans_of_interfaces(
      NodeId router, bool (*test)(const Interface&)) const;

 private:
  struct TimedConfig {
    Time at{};
    const RouterConfig* config = nullptr;
  };

  void read_orders();
  void find_outages();
  void notice(ArcId arc, const TimeSpans& outages);
  [[nodiscard]] std::vector<TimedConfig> configs(NodeId router) const;

  const Scenario& scenario_;
  const RoutingSpec& spec_;
  // These hold only the links and routers that something happens to.
  std::map<NodeId, TimeSpans> times_off_;
  std::map<NodeId, TimeSpans> lives_;
  std::map<NodeId, std::vector<TimedConfig>> later_configs_;
  std::map<std::uint32_t, TimeSpans> outages_;
  std::map<NodeId, std::vector<NoticedLink>> notices_;
};

}  // namespace fedsim
