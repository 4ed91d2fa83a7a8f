#include "bgp/router/router.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "bgp/router/router_call.hpp"
#include "bgp/rules/own_routes.hpp"
#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

TableEntry describe_bgp_path(const RouterState& state, Prefix prefix, const BgpPath& path,
                             bool is_best) {
  TableEntry entry{.prefix = prefix,
                   .attributes = path.attributes.with_next_hop(path.next_hop),
                   .weight = path.weight,
                   .since = path.since,
                   .is_best = is_best,
                   .is_valid = path.is_valid,
                   .is_suppressed = is_suppressed_by_aggregate(*state.setup, prefix, path),
                   .is_damped = path.is_damped};
  if (!path.is_own()) {
    entry.neighbor = path.from;
    entry.neighbor_id = state.sessions[path.from].peer_id;
    entry.is_internal = state.setup->group_of(path.from).kind == PeerKind::kInternal;
  }
  return entry;
}

}  // namespace

Router::Router(NodeId node, std::shared_ptr<const RouterConfig> config, std::uint64_t seed)
    : state_(std::make_shared<RouterState>()) {
  state_->setup = std::make_shared<const RouterSetup>(node, std::move(config), seed);
  state_->sessions = SessionTable(state_->setup->neighbor_count());
}

void Router::call(const RouterContext& context, const auto& work) {
  if (state_.use_count() > 1) {
    state_ = std::make_shared<RouterState>(*state_);
  }
  // The last other owner may have been reading it in another thread.
  std::atomic_thread_fence(std::memory_order_acquire);
  RouterCall current(*state_, context);
  work(current);
  current.finish();
}

void Router::obey(const RouterOrder& order, const RouterContext& context) {
  call(context, [&](RouterCall& current) {
    std::visit([&](const auto& kind) { current.obey(kind); }, order);
  });
}

Time Router::deadline() const {
  if (!state_) {
    return kNever;
  }
  return std::min({state_->sessions.deadline(), state_->queue.deadline(),
                   state_->damper ? state_->damper->deadline() : kNever, kNever});
}

void Router::on_timer(const RouterContext& context) {
  if (deadline() <= context.now) {
    call(context, [](RouterCall& current) { current.run_timers(); });
  }
}

bool Router::accepts(std::uint32_t neighbor) const {
  const RouterSetup& setup = *state_->setup;
  // A request that has arrived shows that there is a way, even if the router has not heard of it.
  const bool is_too_far = setup.neighbor(neighbor).arc == kNoArc &&
                          setup.group_of(neighbor).must_be_connected() &&
                          !state_->can_reach(neighbor);
  return state_->is_on && may_connect(setup, state_->sessions[neighbor], neighbor) && !is_too_far;
}

void Router::on_connected(std::uint32_t neighbor, const RouterContext& context) {
  if (state_->is_on) {
    call(context, [&](RouterCall& current) { current.session(neighbor).on_connected(); });
  }
}

void Router::on_disconnected(std::uint32_t neighbor, const RouterContext& context) {
  call(context, [&](RouterCall& current) { current.session(neighbor).on_disconnected(); });
}

void Router::on_message(std::uint32_t neighbor, const BgpMessage& message,
                        const RouterContext& context) {
  call(context, [&](RouterCall& current) { current.receive(neighbor, message); });
}

void Router::require_keepalives(std::uint32_t neighbor, const RouterContext& context) {
  if (!state_->sessions[neighbor].needs_keepalives) {
    call(context, [&](RouterCall& current) { current.session(neighbor).require_keepalives(); });
  }
}

const RouterConfig& Router::config() const {
  return state_->setup->config();
}

std::vector<TableEntry> Router::table(bool only_best) const {
  std::vector<TableEntry> entries;
  for (const auto& [prefix, entry] : state_->rib) {
    if (const BgpPath* const best = entry.best()) {
      entries.push_back(describe_bgp_path(*state_, prefix, *best, true));
    }
    for (const BgpPath& path : entry.paths) {
      if (!only_best && path.from != entry.best_from) {
        entries.push_back(describe_bgp_path(*state_, prefix, path, false));
      }
    }
  }
  return entries;
}

bool Router::is_busy() const {
  return state_ && (!state_->queue.empty() || !state_->held.empty() ||
                    (state_->damper && state_->damper->deadline() < kNever));
}

void Router::save(WireWriter& archive) const {
  archive(state_ != nullptr);
  if (state_) {
    state_->save(archive);
  }
}

void Router::load(WireReader& archive) {
  bool has_state = false;
  archive(has_state);
  std::shared_ptr<RouterState> loaded;
  if (has_state) {
    loaded = std::make_shared<RouterState>();
    loaded->load(archive);
  }
  state_ = std::move(loaded);
}

}  // namespace fedsim
