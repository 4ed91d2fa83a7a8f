#include "scenarios/routing/path_search.hpp"

#include <algorithm>

namespace fedsim {

SearchBall::SearchBall(const RoutingCore& core)
    : core_(core), labels_(core.size()), reached_(core.size() / 64 + 1) {}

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
  label(centre, 0);
  take_next_level();
}

void SearchBall::label(std::uint32_t node, RouteCost distance) {
  reached_[node / 64] |= std::uint64_t{1} << (node % 64);
  touched_.push_back(node);
  labels_[node] = {.distance = distance};
  if (in_order_.empty() || in_order_.back().first <= distance) {
    in_order_.emplace_back(distance, node);
  } else {
    out_of_order_.emplace(distance, node);
  }
}

void SearchBall::take_next_level() {
  const auto take = [this](const Waiting& waiting) {
    if (labels_[waiting.second].distance == waiting.first) {
      level_.push_back(waiting.second);
      work_ += core_.edges(waiting.second).size();
    }
  };
  level_.clear();
  do {
    radius_ =
        std::min(next_in_order_ < in_order_.size() ? in_order_[next_in_order_].first : kUnreachable,
                 out_of_order_.empty() ? kUnreachable : out_of_order_.top().first);
    while (next_in_order_ < in_order_.size() && in_order_[next_in_order_].first == radius_) {
      take(in_order_[next_in_order_++]);
    }
    for (; !out_of_order_.empty() && out_of_order_.top().first == radius_; out_of_order_.pop()) {
      take(out_of_order_.top());
    }
  } while (level_.empty() && radius_ != kUnreachable);
}

void SearchBall::grow(const SearchBall& other, RouteCost horizon,
                      std::vector<std::uint32_t>& meetings) {
  for (const std::uint32_t node : level_) {
    for (const RoutingCore::Edge& edge : core_.edges(node)) {
      const RouteCost cost = radius_ + edge.cost;
      if (other.reached(edge.head)) {
        meetings.push_back(edge.head);
      } else if (cost > horizon) {
        continue;
      }
      if (!reached(edge.head) || cost < distance(edge.head)) {
        label(edge.head, cost);
      }
      Label& head = labels_[edge.head];
      if (cost == head.distance) {
        ways_.push_back({node, edge.arc, head.last_way});
        head.last_way = static_cast<std::uint32_t>(ways_.size() - 1);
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

void PathSearch::set_anchor(std::uint32_t anchor, std::size_t partner_count) {
  around_anchor_.restart(anchor);
  partner_count_ = partner_count;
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
  while (around_anchor_.radius() + around_partner_.radius() + least_cost_ <= best) {
    const std::size_t known = meetings.size();
    if (around_anchor_.work() < around_partner_.work() * partner_count_) {
      around_anchor_.grow(around_partner_, kUnreachable, meetings);
    } else {
      around_partner_.grow(around_anchor_, best - around_anchor_.radius() - least_cost_, meetings);
    }
    for (std::size_t i = known; i < meetings.size(); ++i) {
      best = std::min(best, cost_through(meetings[i]));
    }
  }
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
