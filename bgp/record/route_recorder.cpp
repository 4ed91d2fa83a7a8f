#include "bgp/record/route_recorder.hpp"

#include <algorithm>
#include <utility>

#include "bgp/setup/call_list.hpp"
#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

/// Tells a router's routes to one prefix apart, and is the same in every process.
std::uint64_t route_fingerprint(const SharedAttributes& route, Address next_hop) {
  std::uint64_t print = 0;
  if (!route) {
    return print;
  }
  const auto mix = [&](std::uint64_t value) { print = scramble(print + value + 1); };
  for (const AsSegment& segment : route->as_path) {
    std::ranges::for_each(segment.numbers, mix);
  }
  std::ranges::for_each(route->communities, mix);
  mix(index(next_hop));
  mix(index(route->originator));
  mix(route->cluster_list.size());
  mix(route->med.value_or(0));
  mix(route->local_preference.value_or(0));
  return print;
}

/// Which router's update, among those of one call, speaks of a prefix.
class UpdateInformants {
 public:
  UpdateInformants(const std::vector<ReceivedUpdate>& updates, const RouterConfig& config) {
    for (const auto& [neighbor, update] : updates) {
      for (const auto* prefixes : {&update.withdrawn, &update.announced}) {
        for (const Prefix prefix : *prefixes) {
          mentions_.emplace_back(prefix, config.neighbors[neighbor].peer);
        }
      }
    }
    std::sort(mentions_.begin(), mentions_.end());
  }

  [[nodiscard]] NodeId of(Prefix prefix) const {
    const auto found = std::ranges::lower_bound(mentions_, prefix, {}, &Mention::first);
    return found != mentions_.end() && found->first == prefix ? found->second : kNoNode;
  }

 private:
  using Mention = std::pair<Prefix, NodeId>;

  CallList<Mention> mentions_;
};

Time latest_event_time(const std::vector<Time>& event_times, Time now) {
  const auto next = std::ranges::upper_bound(event_times, now);
  return next == event_times.begin() ? Time{} : *std::prev(next);
}

}  // namespace

struct RouteRecorder::Call {
  NodeId node;
  const RouterConfig& config;
  Time now;
  const RouterOutput& output;
  RouterWatch& watch;
  RoutingActivity& activity;
};

RouteRecorder::RouteRecorder(RecordingPlan plan)
    : plan_(std::make_shared<RecordingPlan>(std::move(plan))) {}

void RouteRecorder::note(NodeId node, const Router& router, Time now, const RouterOutput& output) {
  const Call call{
      node,   router.config(), now,
      output, watches_[node],  findings_.activity[latest_event_time(plan_->event_times, now)]};
  call.watch.sessions.resize(call.config.neighbors.size());
  note_updates(call);
  note_route_changes(call);
  note_sessions(call);
  if (router.is_busy() != call.watch.is_busy) {
    call.watch.is_busy = !call.watch.is_busy;
    call.activity.busy_routers += call.watch.is_busy ? 1 : -1;
  }
}

void RouteRecorder::note_updates(const Call& call) {
  for (const TransportRequest& request : call.output.requests) {
    if (request.kind == TransportRequest::Kind::kSend &&
        std::holds_alternative<UpdateMessage>(request.message)) {
      ++call.watch.sessions[request.neighbor].balance;
      ++call.activity.updates_under_way;
    }
  }
  for (const auto& [neighbor, update] : call.output.updates) {
    if (!call.config.neighbors[neighbor].is_replayed) {
      --call.watch.sessions[neighbor].balance;
      --call.activity.updates_under_way;
    }
    ++call.activity.updates;
    call.activity.announcements += update.announced.size();
    call.activity.withdrawals += update.withdrawn.size();
    call.activity.last_update = call.now;
    if (follows_closely(call.node)) {
      findings_.sessions.push_back(
          {call.now, call.node, Peering::of(call.config, neighbor), update});
    }
  }
}

void RouteRecorder::note_route_changes(const Call& call) {
  const std::vector<BestRouteChange>& changes = call.output.best_routes;
  if (changes.empty()) {
    return;
  }
  call.watch.route_changes += changes.size();
  call.activity.route_changes += changes.size();
  call.activity.last_change = call.now;
  const UpdateInformants informants(call.output.updates, call.config);
  for (const auto& [prefix, route, next_hop] : changes) {
    findings_.changes.push_back(
        {call.now, call.node, informants.of(prefix), prefix, route_fingerprint(route, next_hop)});
  }
}

void RouteRecorder::note_sessions(const Call& call) {
  for (const auto& [neighbor, cause] : call.output.sessions) {
    SessionWatch& session = call.watch.sessions[neighbor];
    if (session.last_cause == cause) {
      continue;  // Another attempt has failed as the last one did.
    }
    const SessionTurn turn{cause, session.last_cause == SessionChange::Cause::kEstablished};
    session.last_cause = cause;
    // A session counts at one of its ends.
    const int count = call.node < call.config.neighbors[neighbor].peer ? 1 : 0;
    if (turn.is_up()) {
      call.activity.sessions_up += count;
    } else if (turn.was_up) {
      call.activity.sessions_up -= count;
      call.activity.session_resets += count;
      call.activity.updates_under_way -= std::exchange(session.balance, 0);
    }
    if (!turn.is_up() || follows_closely(call.node)) {
      findings_.sessions.push_back({call.now, call.node, Peering::of(call.config, neighbor), turn});
    }
  }
}

bool RouteRecorder::follows_closely(NodeId node) const {
  return std::ranges::binary_search(plan_->logged_routers, node) ||
         std::ranges::binary_search(plan_->dumped_routers, node);
}

void RouteRecorder::take_view(NodeId node, const Router& router, Time now, TakeView view) {
  const RouterConfig& config = router.config();
  TableView table{.at = now,
                  .router = node,
                  .form = view.form,
                  .version = watches_[node].route_changes,
                  .router_id = config.router_id,
                  .as_number = config.as_number,
                  .default_local_preference = config.best_path.default_local_preference,
                  .entries = router.table(false)};
  for (std::uint32_t neighbor = 0; neighbor < config.neighbors.size(); ++neighbor) {
    table.neighbors.push_back(Peering::of(config, neighbor));
  }
  findings_.views.push_back(std::move(table));
}

void RouteRecorder::finish(NodeId node, const Router& router, Time /*now*/) {
  for (TableEntry& entry : router.table(true)) {
    findings_.final_routes.push_back({node, std::move(entry)});
  }
  const std::vector<SessionWatch>& sessions = watches_[node].sessions;
  for (std::uint32_t neighbor = 0; neighbor < sessions.size(); ++neighbor) {
    if (sessions[neighbor].last_cause == SessionChange::Cause::kWrongAs) {
      findings_.refused_sessions.push_back({node, Peering::of(router.config(), neighbor)});
    }
  }
}

RoutingFindings RouteRecorder::take() {
  return std::exchange(findings_, {});
}

}  // namespace fedsim
