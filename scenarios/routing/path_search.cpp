#include "scenarios/routing/path_search.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {

SearchBall::SearchBall(const CoreGraph& core, RouteCost least_cost)
    : core_(core), least_cost_(least_cost), labels_(core.size()), reached_(core.size() / 64 + 1) {}

void SearchBall::restart(std::uint32_t centre) {
  for (const std::uint32_t node : touched_) {
    reached_[node / 64] = 0;
  }
  touched_.clear();
  ways_.clear();
  in_order_.clear();
  next_in_order_ = 0;
  out_of_order_ = {};
  work_ = 0;
  label(centre, 0, kNoWay);
  take_next_level();
}

// Here and below, records are written in place: a copy from the stack has to wait for the
// cache misses of all earlier writes.
void SearchBall::label(std::uint32_t node, RouteCost distance, std::uint32_t way) {
  reached_[node / 64] |= std::uint64_t{1} << (node % 64);
  touched_.push_back(node);
  labels_[node] = {.distance = distance, .last_way = way};
  __builtin_prefetch(&core_.edge_starts[node]);
  const RouteCost due = distance + least_cost_ / 2;
  if (in_order_.empty() || in_order_.back().due <= due) {
    in_order_.emplace_back() = {due, distance, node};
  } else {
    out_of_order_.push({due, distance, node});
  }
}

std::uint32_t SearchBall::add_way(std::uint32_t from, ArcId arc, std::uint32_t previous) {
  ways_.emplace_back() = {from, arc, previous};
  return static_cast<std::uint32_t>(ways_.size() - 1);
}

/// Adds the edges that are due to the level, and lets the others wait on.
void SearchBall::take(const Waiting& waiting) {
  constexpr std::size_t kEdgesNotWorthWaiting = 32;
  if (distance(waiting.node) != waiting.distance) {
    return;
  }
  const auto edges = core_.edges(waiting.node).subspan(waiting.first_edge);
  const RouteCost cost = 2 * (radius_ - waiting.distance);
  const auto later = edges.size() <= kEdgesNotWorthWaiting || edges.back().cost == cost
                         ? edges.end()
                         : std::ranges::upper_bound(edges, cost, {}, &CoreGraph::Edge::cost);
  const auto due_count = static_cast<std::uint32_t>(later - edges.begin());
  if (due_count > 0) {
    level_.emplace_back() = {waiting.node, waiting.distance, edges.first(due_count)};
    work_ += due_count;
  }
  if (later != edges.end()) {
    out_of_order_.push({waiting.distance + later->cost / 2, waiting.distance, waiting.node,
                        waiting.first_edge + due_count});
  }
}

void SearchBall::take_next_level() {
  level_.clear();
  do {
    radius_ =
        std::min(next_in_order_ < in_order_.size() ? in_order_[next_in_order_].due : kUnreachable,
                 out_of_order_.empty() ? kUnreachable : out_of_order_.top().due);
    while (next_in_order_ < in_order_.size() && in_order_[next_in_order_].due == radius_) {
      take(in_order_[next_in_order_++]);
    }
    while (!out_of_order_.empty() && out_of_order_.top().due == radius_) {
      const Waiting waiting = out_of_order_.top();
      out_of_order_.pop();
      take(waiting);
    }
  } while (level_.empty() && radius_ != kUnreachable);
}

RouteCost SearchBall::next_meeting(const SearchBall& other) const {
  RouteCost best = kUnreachable;
  constexpr std::size_t kFetchAhead = 8;
  for (std::size_t at = 0; at < level_.size(); ++at) {
    __builtin_prefetch(level_[std::min(at + kFetchAhead, level_.size() - 1)].edges.data());
    const auto& [node, so_far, edges] = level_[at];
    for (const CoreGraph::Edge& edge : edges) {
      if (other.reached(edge.head)) {
        best = std::min(best, so_far + edge.cost + other.distance(edge.head));
      }
    }
  }
  return best;
}

void SearchBall::grow(const SearchBall& other, RouteCost horizon,
                      std::vector<std::uint32_t>& meetings) {
  for (const auto& [node, so_far, edges] : level_) {
    for (const CoreGraph::Edge& edge : edges) {
      const RouteCost cost = so_far + edge.cost;
      if (other.reached(edge.head)) {
        meetings.push_back(edge.head);
      } else if (cost > horizon) {
        continue;
      }
      if (!reached(edge.head) || cost < distance(edge.head)) {
        label(edge.head, cost, add_way(node, edge.arc, kNoWay));
      } else if (Label& head = labels_[edge.head]; cost == head.distance) {
        head.last_way = add_way(node, edge.arc, head.last_way);
      }
    }
  }
  take_next_level();
}

void SearchBall::trace(std::vector<std::uint32_t> ends, std::vector<CoreHop>& hops) {
  ++traces_;
  while (!ends.empty()) {
    const std::uint32_t node = ends.back();
    ends.pop_back();
    if (std::exchange(labels_[node].traced_in, traces_) == traces_) {
      continue;
    }
    for (std::uint32_t way = labels_[node].last_way; way != kNoWay; way = ways_[way].previous) {
      hops.push_back({ways_[way].from, ways_[way].arc, node});
      ends.push_back(ways_[way].from);
    }
  }
}

PathSearch::PathSearch(const CoreGraph& core)
    : least_cost_(core.all_edges.empty()
                      ? 0
                      : std::ranges::min(core.all_edges, {}, &CoreGraph::Edge::cost).cost),
      around_anchor_(core, least_cost_),
      around_partner_(core, least_cost_) {}

void PathSearch::set_anchor(std::uint32_t anchor, std::size_t partner_count) {
  past_work_ += around_anchor_.work();
  around_anchor_.restart(anchor);
  partners_left_ = partner_count;
}

/// Grows the balls until each shortest path has a node that both reached, and returns such nodes.
std::vector<std::uint32_t> PathSearch::meet(std::uint32_t partner) {
  around_partner_.restart(partner);
  std::vector<std::uint32_t> meetings;
  RouteCost best = kUnreachable;
  if (around_anchor_.reached(partner)) {
    meetings.push_back(partner);
    best = cost_through(partner);
  }
  while (around_anchor_.radius() + around_partner_.radius() <= best) {
    const bool anchor_grows = around_anchor_.work() < around_partner_.work() * partners_left_;
    SearchBall& ball = anchor_grows ? around_anchor_ : around_partner_;
    const SearchBall& other = anchor_grows ? around_partner_ : around_anchor_;
    // The last level is the largest, and looking ahead spares the labels of nearly all of it.
    best = std::min(best, ball.next_meeting(other));
    const RouteCost unmet_at_least = std::min(best, other.radius() + least_cost_ / 2);
    const bool needed_again = anchor_grows && partners_left_ > 1;
    ball.grow(other, needed_again ? kUnreachable : best - unmet_at_least, meetings);
  }
  --partners_left_;
  past_work_ += around_partner_.work();
  std::erase_if(meetings, [&](std::uint32_t node) { return cost_through(node) != best; });
  return meetings;
}

std::vector<CoreHop> PathSearch::hops_to(std::uint32_t partner) {
  const std::vector<std::uint32_t> meetings = meet(partner);
  std::vector<CoreHop> hops;
  around_partner_.trace(meetings, hops);
  std::ranges::transform(hops, hops.begin(), &CoreHop::reversed);
  around_anchor_.trace(meetings, hops);
  return hops;
}

}  // namespace fedsim
