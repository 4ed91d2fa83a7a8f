#include "bgp/rib/flap_damper.hpp"

#include <algorithm>
#include <numbers>

#include "common/random/portable_math.hpp"

namespace fedsim {
namespace {

constexpr double kWithdrawalPenalty = 1000;
constexpr double kAttributeChangePenalty = 500;
constexpr double kMostHalfLives = 500;  // Keeps powers of two within a double.

double growth_in(Time span, const Damping& rules) {
  const double half_lives = to_seconds(span) / to_seconds(std::max(rules.half_life, Time{1}));
  return portable_exp(std::min(half_lives, kMostHalfLives) * std::numbers::ln2);
}

}  // namespace

void FlapDamper::charge(NeighborPrefix route, double penalty, const Damping& rules, Time now) {
  History& history = histories_[route];
  releases_.erase({history.release, route});
  const double reuse = std::max(rules.reuse, 1U);
  const double left = history.penalty / growth_in(now - history.at, rules);
  const double ceiling = reuse * growth_in(rules.longest, rules);
  // A history is forgotten at half the reuse limit.
  history.penalty = std::min((left > reuse / 2 ? left : 0) + penalty, ceiling);
  history.at = now;
  if (history.release > now || history.penalty >= rules.suppress) {
    const double half_lives = portable_log(history.penalty / reuse) / std::numbers::ln2;
    history.release = now + from_seconds(std::max(half_lives, 0.0) * to_seconds(rules.half_life));
  }
}

void FlapDamper::on_withdrawn(NeighborPrefix route, const Damping& rules, Time now) {
  charge(route, kWithdrawalPenalty, rules, now);
}

bool FlapDamper::on_announced(NeighborPrefix route, bool has_changed, const Damping& rules,
                              Time now) {
  if (has_changed) {
    charge(route, kAttributeChangePenalty, rules, now);
  }
  const auto history = histories_.find(route);
  if (history == histories_.end() || history->second.release <= now) {
    return false;
  }
  releases_.emplace(history->second.release, route);
  return true;
}

void FlapDamper::forget(NeighborPrefix route) {
  if (const auto history = histories_.find(route); history != histories_.end()) {
    releases_.erase({history->second.release, route});
    histories_.erase(history);
  }
}

void FlapDamper::forget_neighbor(std::uint32_t neighbor) {
  auto history = histories_.lower_bound({neighbor, {}});
  while (history != histories_.end() && history->first.neighbor == neighbor) {
    releases_.erase({history->second.release, history->first});
    history = histories_.erase(history);
  }
}

NeighborPrefix FlapDamper::take_released() {
  return releases_.extract(releases_.begin()).value().second;
}

bool FlapDamper::has_only_neighbors_below(std::uint32_t count) const {
  return std::ranges::all_of(
      releases_, [count](const auto& release) { return release.second.neighbor < count; });
}

}  // namespace fedsim
