#include "bgp/router/router.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "bgp/router/router_call.hpp"
#include "bgp/rules/own_routes.hpp"
#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

bool speaks_bgp(const RouterConfig& config) {
  return config.as_number != 0 || !config.neighbors.empty();
}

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
    : config_(std::move(config)), seed_(seed), node_(node) {
  if (speaks_bgp(*config_)) {
    make_state();
  }
}

void Router::make_state() {
  state_ = std::make_shared<RouterState>();
  state_->setup = std::make_shared<const RouterSetup>(node_, config_, seed_);
  state_->sessions = SessionTable(state_->setup->neighbor_count());
}

void Router::restore_state(const RouterContext& context) {
  make_state();
  if (has_started_) {
    RouterOutput told_before;
    const RouterContext start{context.now, context.destinations, told_before};
    RouterCall again(*state_, start);
    again.obey(SwitchPower{true});
    again.finish();
  }
}

void Router::call(const RouterContext& context, const auto& work) {
  if (!state_) {
    restore_state(context);
  } else if (state_.use_count() > 1) {
    state_ = std::make_shared<RouterState>(*state_);
  }
  // The last other owner may have been reading it in another thread.
  std::atomic_thread_fence(std::memory_order_acquire);
  RouterCall current(*state_, context);
  work(current);
  current.finish();
}

void Router::obey(const RouterOrder& order, const RouterContext& context) {
  const auto* const power = std::get_if<SwitchPower>(&order);
  const bool is_first_start = !state_ && !has_started_ && power != nullptr && power->is_on;
  call(context, [&](RouterCall& current) {
    std::visit([&](const auto& kind) { current.obey(kind); }, order);
  });
  config_ = state_->setup->shared_config();
  if (is_first_start) {
    has_started_ = true;
    state_.reset();
  }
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

std::vector<TableEntry> Router::table(bool only_best) const {
  std::vector<TableEntry> entries;
  if (!state_) {
    return entries;
  }
  entries.reserve(state_->rib.size());
  for (const Prefix prefix : state_->rib.prefixes()) {
    const RibEntry& entry = *state_->rib.find(prefix);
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
  archive(config_, seed_, node_, has_started_, state_ != nullptr);
  if (state_) {
    state_->save(archive);
  }
}

void Router::load(WireReader& archive) {
  Router loaded;
  bool has_state = false;
  archive(loaded.config_, loaded.seed_, loaded.node_, loaded.has_started_, has_state);
  if (has_state || loaded.config_) {
    check_saved_config(loaded.config_.get());
    if (has_state || speaks_bgp(*loaded.config_)) {
      loaded.make_state();
      loaded.state_->load(archive);
    }
  }
  *this = std::move(loaded);
}

}  // namespace fedsim
