#include "scenarios/routing/plan/flow_tables.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "scenarios/routing/plan/link_views.hpp"
#include "scenarios/routing/plan/next_hop_finder.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {
namespace {

/// The packets of one flow in one direction. In their order, those to one address stand together.
struct PacketJourney {
  std::uint32_t root = 0;  // The destination's.
  Address address{};
  FlowId flow{};
  Direction direction = Direction::kForward;
  NodeId from{};
  NodeId to{};

  friend auto operator<=>(const PacketJourney&, const PacketJourney&) = default;
};

std::vector<PacketJourney> sorted_journeys(const Scenario& scenario, const RoutingCore& core,
                                           const std::vector<FlowAddresses>& addresses) {
  std::vector<PacketJourney> journeys;
  for (std::uint32_t at = 0; at < scenario.flows.size(); ++at) {
    const auto& [name, from, to, traffic] = scenario.flows[at];
    journeys.push_back(
        {core.root(to), addresses[at].to, FlowId{at}, Direction::kForward, from, to});
    if (traffic.uses_tcp()) {
      journeys.push_back(
          {core.root(from), addresses[at].from, FlowId{at}, Direction::kBack, to, from});
    }
  }
  std::sort(journeys.begin(), journeys.end());
  return journeys;
}

/// Finds a node's choice in each of its views. Most lie in the same stretch as the one before.
class ChoiceReader {
 public:
  explicit ChoiceReader(std::vector<NextHopFinder::Choice> choices) : choices_(std::move(choices)) {
    choices_.push_back({LinkViews::kNoView, kNoArc});
  }

  [[nodiscard]] ArcId arc_in(std::uint32_t view) {
    if (view == LinkViews::kNoView) {
      return kNoArc;
    }
    if (view < choices_[last_].view || view >= choices_[last_ + 1].view) {
      const auto next = std::ranges::upper_bound(choices_, view, {}, &NextHopFinder::Choice::view);
      last_ = next - choices_.begin() - 1;
    }
    return choices_[last_].arc;
  }

 private:
  std::vector<NextHopFinder::Choice> choices_;
  std::size_t last_ = 0;
};

/// Writes the entries of one address after the other.
class FlowTableWriter {
 public:
  FlowTableWriter(const Scenario& scenario, const FailureSchedule& schedule,
                  const RoutingCore& core)
      : scenario_(scenario),
        schedule_(schedule),
        core_(core),
        routes_(compute_routes(scenario)),
        ever_fails_(scenario.links.size()),
        last_written_(scenario.nodes.size()) {
    for (const auto& [link, outages] : schedule.outages()) {
      ever_fails_[link] = true;
      const bool is_in_core =
          core.root(scenario.links[link].a) != core.root(scenario.links[link].b);
      hashes_may_change_ |= is_in_core && scenario.multipath == Multipath::kFlowHash;
    }
  }

  void write(std::span<const PacketJourney> journeys) {
    check_interrupt();
    prefix_ = {journeys.front().address, Prefix::kHostLength};
    last_written_[index(journeys.front().to)] = prefix_.network;
    if (std::ranges::any_of(journeys, [this](const auto& one) { return may_change(one); })) {
      write_changing(journeys);
    } else {
      write_fixed(journeys);
    }
  }

  [[nodiscard]] std::vector<ForwardingChange> take() { return std::move(changes_); }

 private:
  /// A path that never fails stays the best. But a hash chooses anew when an equal path fails.
  [[nodiscard]] bool may_change(const PacketJourney& journey) const {
    return hashes_may_change_ ||
           std::ranges::any_of(routes_.path(journey.flow, journey.direction),
                               [this](ArcId arc) { return ever_fails_[link_of(arc)]; });
  }

  bool is_first_visit(NodeId node) {
    return std::exchange(last_written_[index(node)], prefix_.network) != prefix_.network;
  }

  void add(Time at, NodeId node, ArcId arc) {
    constexpr std::size_t kMaxChanges = 50'000'000;
    if (changes_.size() == kMaxChanges) {
      throw InputError("the flows need more than " + std::to_string(kMaxChanges) +
                       " changes of forwarding tables; use fewer flows or events");
    }
    changes_.push_back({at, node, prefix_, arc});
  }

  void write_fixed(std::span<const PacketJourney> journeys) {
    for (const PacketJourney& journey : journeys) {
      for (const ArcId arc : routes_.path(journey.flow, journey.direction)) {
        if (!is_first_visit(scenario_.tail(arc))) {
          break;
        }
        add(Time{}, scenario_.tail(arc), arc);
      }
    }
  }

  /// Follows every next hop that a node has at any time, since a packet may meet any mix of views.
  void write_changing(std::span<const PacketJourney> journeys) {
    if (!views_) {
      finder_.emplace(scenario_, core_, views_.emplace(scenario_, schedule_).flips());
    }
    finder_->aim_at(journeys.front().to, journeys.front().flow);
    std::vector<NodeId> reached;
    for (const PacketJourney& journey : journeys) {
      reached.push_back(journey.from);
    }
    while (!reached.empty()) {
      const NodeId node = reached.back();
      reached.pop_back();
      if (!is_first_visit(node)) {
        continue;
      }
      ChoiceReader choices(finder_->choices(node));
      ArcId installed = kNoArc;
      for (const auto& [at, view] : views_->changes(node)) {
        const ArcId arc = choices.arc_in(view);
        if (std::exchange(installed, arc) != arc) {
          add(at, node, arc);
          if (arc != kNoArc) {
            reached.push_back(scenario_.head(arc));
          }
        }
      }
    }
  }

  const Scenario& scenario_;
  const FailureSchedule& schedule_;
  const RoutingCore& core_;
  Routes routes_;                 // With all links up.
  std::vector<bool> ever_fails_;  // By link.
  bool hashes_may_change_ = false;
  std::optional<LinkViews> views_;
  std::optional<NextHopFinder> finder_;

  Prefix prefix_;
  std::vector<Address> last_written_;  // By node.
  std::vector<ForwardingChange> changes_;
};

}  // namespace

std::vector<FlowAddresses> make_up_addresses(const Scenario& scenario) {
  constexpr std::uint32_t kFirst = 0x0a000001;  // 10.0.0.1
  std::vector<FlowAddresses> addresses;
  for (std::uint32_t at = 0; at < scenario.flows.size(); ++at) {
    const FlowSpec& flow = scenario.flows[at];
    const bool by_node = scenario.multipath == Multipath::kOff;
    addresses.push_back({Address{kFirst + (by_node ? index(flow.to) : 2 * at)},
                         Address{kFirst + (by_node ? index(flow.from) : 2 * at + 1)}});
  }
  return addresses;
}

std::vector<ForwardingChange> plan_flow_tables(const Scenario& scenario,
                                               const FailureSchedule& schedule,
                                               const std::vector<FlowAddresses>& addresses) {
  const RoutingCore core(scenario);
  FlowTableWriter writer(scenario, schedule, core);
  const std::vector<PacketJourney> journeys = sorted_journeys(scenario, core, addresses);
  for (auto first = journeys.begin(); first != journeys.end();) {
    const auto last = std::find_if(first, journeys.end(), [&](const PacketJourney& journey) {
      return journey.address != first->address;
    });
    writer.write({first, last});
    first = last;
  }
  std::vector<ForwardingChange> changes = writer.take();
  std::ranges::stable_sort(changes, {}, &ForwardingChange::at);
  return changes;
}

}  // namespace fedsim
