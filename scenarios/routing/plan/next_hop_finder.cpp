#include "scenarios/routing/plan/next_hop_finder.hpp"

#include <algorithm>
#include <utility>

#include "scenarios/routing/routes.hpp"

namespace fedsim {

NextHopFinder::NextHopFinder(const Scenario& scenario, const RoutingCore& core,
                             const LinkViews& views)
    : scenario_(scenario),
      core_(core),
      views_(views),
      graph_(core.graph(scenario)),
      subtrees_(scenario.nodes.size()) {
  number_subtrees();
}

void NextHopFinder::number_subtrees() {
  std::vector<NodeId> nodes;
  for (std::uint32_t node = 0; node < subtrees_.size(); ++node) {
    nodes.push_back(NodeId{node});
  }
  const auto parent_of = [this](NodeId node) -> Subtree& {
    return subtrees_[index(scenario_.head(core_.up(node)))];
  };
  // From the leaves up, each subtree gets a place within its parent's, or after the last root's.
  std::ranges::stable_sort(nodes, std::greater(),
                           [this](NodeId node) { return core_.depth(node); });
  std::uint32_t numbered = 0;
  for (const NodeId node : nodes) {
    Subtree& subtree = subtrees_[index(node)];
    std::uint32_t& taken = core_.depth(node) == 0 ? numbered : parent_of(node).size;
    subtree.first = std::exchange(taken, taken + subtree.size);
  }
  std::ranges::reverse(nodes);
  for (const NodeId node : nodes) {
    if (core_.depth(node) > 0) {
      subtrees_[index(node)].first += parent_of(node).first;
    }
  }
}

bool NextHopFinder::is_below(NodeId node, NodeId top) const {
  const auto [first, size] = subtrees_[index(top)];
  const std::uint32_t number = subtrees_[index(node)].first;
  return first <= number && number < first + size;
}

const NextHopFinder::SplitView& NextHopFinder::split(std::uint32_t view) {
  split_views_.resize(std::max<std::size_t>(split_views_.size(), view + 1));
  std::optional<SplitView>& parts = split_views_[view];
  if (parts) {
    return *parts;
  }
  parts = SplitView{};
  std::vector<std::uint32_t> core_links;
  for (const std::uint32_t link : views_.dead_links(view)) {
    const NodeId a = scenario_.links[link].a;
    const NodeId b = scenario_.links[link].b;
    if (core_.root(a) != core_.root(b)) {
      const CoreHop hop{core_.root(a), arc_of(link, false), core_.root(b)};
      parts->dead_hops.insert(parts->dead_hops.end(), {hop, hop.reversed()});
      core_links.push_back(link);
    } else if (a != b) {
      parts->cut_off.push_back(core_.depth(a) > core_.depth(b) ? a : b);
    }
  }
  parts->core_key = core_keys_.try_emplace(std::move(core_links), core_keys_.size()).first->second;
  return *parts;
}

void NextHopFinder::aim_at(NodeId destination, FlowId flow) {
  destination_ = destination;
  flow_ = flow;
  descent_.resize(core_.depth(destination));
  for (NodeId node = destination; core_.depth(node) > 0; node = scenario_.head(core_.up(node))) {
    descent_[core_.depth(node) - 1] = opposite(core_.up(node));
  }
  if (!detours_ || detours_->target() != core_.root(destination)) {
    detours_.emplace(graph_, core_.root(destination));
  }
}

ArcId NextHopFinder::next_arc(NodeId node, std::uint32_t view) {
  if (view == LinkViews::kNoView) {
    return kNoArc;
  }
  const SplitView& dead = split(view);
  for (const NodeId top : dead.cut_off) {
    if (is_below(node, top) != is_below(destination_, top)) {
      return kNoArc;
    }
  }
  if (core_.root(node) == detours_->target()) {
    return is_below(destination_, node) ? descent_[core_.depth(node)] : core_.up(node);
  }
  const auto arcs = detours_->next_arcs(core_.root(node), dead.dead_hops, dead.core_key);
  if (arcs.empty()) {
    return kNoArc;
  }
  if (core_.depth(node) > 0) {
    return core_.up(node);
  }
  return arcs[scenario_.multipath == Multipath::kOff ? 0 : hashed_choice(flow_, node, arcs.size())];
}

}  // namespace fedsim
