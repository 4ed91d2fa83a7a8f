#include "scenarios/routing/plan/next_hop_finder.hpp"

#include <algorithm>
#include <utility>

#include "scenarios/model/routing/neighbor_config.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {
namespace {

CoreDetours detours_of_core(const Scenario& scenario, const RoutingCore& core,
                            std::span<const LinkFlip> flips) {
  CoreGraph graph = core.graph(scenario);
  std::vector<RouteCost> costs(scenario.links.size());
  for (const CoreGraph::Edge& edge : graph.all_edges) {
    costs[link_of(edge.arc)] = edge.cost;
  }
  std::vector<CoreDetours::Flip> in_core;
  for (const auto& [view, link, is_dead] : flips) {
    const CoreHop hop{core.root(scenario.links[link].a), arc_of(link, false),
                      core.root(scenario.links[link].b)};
    if (hop.tail != hop.head) {
      in_core.push_back({view, is_dead, hop, costs[link]});
    }
  }
  return {std::move(graph), std::move(in_core)};
}

}  // namespace

NextHopFinder::NextHopFinder(const Scenario& scenario, const RoutingCore& core,
                             std::span<const LinkFlip> flips)
    : scenario_(scenario),
      core_(core),
      detours_(detours_of_core(scenario, core, flips)),
      subtrees_(scenario.nodes.size()) {
  for (const LinkFlip& flip : flips) {
    const NodeId a = scenario.links[flip.link].a;
    const NodeId b = scenario.links[flip.link].b;
    if (a != b && core.root(a) == core.root(b)) {
      tree_flips_[core.depth(a) > core.depth(b) ? a : b].push_back(flip);
    }
  }
  number_subtrees();
}

void NextHopFinder::number_subtrees() {
  std::vector<NodeId> nodes;
  for (std::uint32_t node = 0; node < subtrees_.size(); ++node) {
    nodes.push_back(NodeId{node});
  }
  // From the leaves up, each subtree gets a place within its parent's, or after the last root's.
  std::ranges::stable_sort(nodes, std::greater(),
                           [this](NodeId node) { return core_.depth(node); });
  std::uint32_t numbered = 0;
  for (const NodeId node : nodes) {
    Subtree& subtree = subtrees_[index(node)];
    std::uint32_t& taken =
        core_.depth(node) == 0 ? numbered : subtrees_[index(parent_of(node))].size;
    subtree.first = std::exchange(taken, taken + subtree.size);
  }
  std::ranges::reverse(nodes);
  for (const NodeId node : nodes) {
    Subtree& subtree = subtrees_[index(node)];
    subtree.next_cut = node;
    if (core_.depth(node) > 0) {
      const Subtree& above = subtrees_[index(parent_of(node))];
      subtree.first += above.first;
      subtree.next_cut = tree_flips_.contains(node) ? node : above.next_cut;
    }
  }
}

bool NextHopFinder::is_below(NodeId node, NodeId top) const {
  const auto [first, size, next_cut] = subtrees_[index(top)];
  const std::uint32_t number = subtrees_[index(node)].first;
  return first <= number && number < first + size;
}

void NextHopFinder::aim_at(NodeId destination, FlowId flow) {
  destination_ = destination;
  flow_ = flow;
  descent_.resize(core_.depth(destination));
  for (NodeId node = destination; core_.depth(node) > 0; node = parent_of(node)) {
    descent_[core_.depth(node) - 1] = opposite(core_.up(node));
  }
}

std::vector<LinkFlip> NextHopFinder::flips_on_the_way(NodeId node) const {
  std::vector<LinkFlip> flips;
  for (const auto& [end, other] : {std::pair(node, destination_), std::pair(destination_, node)}) {
    for (NodeId top = subtrees_[index(end)].next_cut; core_.depth(top) > 0 && !is_below(other, top);
         top = subtrees_[index(parent_of(top))].next_cut) {
      const std::vector<LinkFlip>& of_link = tree_flips_.at(top);
      flips.insert(flips.end(), of_link.begin(), of_link.end());
    }
  }
  std::ranges::sort(flips, {}, &LinkFlip::view);
  return flips;
}

std::vector<NextHopFinder::Choice> NextHopFinder::choices_with_whole_trees(NodeId node) {
  if (core_.root(node) == core_.root(destination_)) {
    return {{0, is_below(destination_, node) ? descent_[core_.depth(node)] : core_.up(node)}};
  }
  const auto choose = [&](std::span<const ArcId> arcs) {
    if (core_.depth(node) > 0) {
      return core_.up(node);
    }
    const bool hashes = scenario_.multipath != Multipath::kOff;
    return arcs[hashes ? hashed_choice(flow_, node, arcs.size()) : 0];
  };
  detours_.aim_at(core_.root(destination_));
  std::vector<Choice> choices;
  for (const auto& [view, arcs] : detours_.turns(core_.root(node))) {
    const ArcId arc = arcs.empty() ? kNoArc : choose(arcs);
    if (choices.empty() || choices.back().arc != arc) {
      choices.push_back({view, arc});
    }
  }
  return choices;
}

std::vector<NextHopFinder::Choice> NextHopFinder::choices(NodeId node) {
  const std::vector<Choice> uncut = choices_with_whole_trees(node);
  const std::vector<LinkFlip> flips = flips_on_the_way(node);
  std::vector<Choice> choices;
  auto choice = uncut.begin();
  auto flip = flips.begin();
  ArcId arc = kNoArc;
  int cuts = 0;
  while (choice != uncut.end() || flip != flips.end()) {
    const std::uint32_t view = std::min(choice != uncut.end() ? choice->view : UINT32_MAX,
                                        flip != flips.end() ? flip->view : UINT32_MAX);
    if (choice != uncut.end() && choice->view == view) {
      arc = (choice++)->arc;
    }
    for (; flip != flips.end() && flip->view == view; ++flip) {
      cuts += flip->is_dead ? 1 : -1;
    }
    choices.push_back({view, cuts > 0 ? kNoArc : arc});
  }
  return choices;
}

}  // namespace fedsim
