#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "domain_sim/slice/area_part.hpp"
#include "scenarios/model/flow_spec.hpp"
#include "scenarios/model/link_spec.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

inline constexpr std::uint32_t kNoIndex = std::numeric_limits<std::uint32_t>::max();

/// What stands where a flow leaves the arcs that a domain simulates.
enum class Border : std::uint8_t { kNone, kMailbox, kProxy };

struct SliceArc {
  ArcId id{};
  DomainId owner{};           // The domain of its tail.
  bool is_simulated = false;  // As a real queue: the domain's own, or a shadow.
  bool is_congested = false;
  bool can_fail = false;
  bool is_air = false;
  LinkProperties link;

  void serialize(auto& archive) {
    archive(id, owner, is_simulated, is_congested, can_fail, is_air, link.rate, link.delay,
            link.loss, link.framing);
    if (is_simulated) {
      archive(link.queue, link.has_netflow, link.pcap_packets);
    }
  }
};

enum class FlowRole : std::uint8_t {
  /// The domain reports the flow. With mailboxes, every domain reports its part.
  kHome,
  /// It runs the flow's sources too, but only for the load on its arcs.
  kCopy,
  /// It replays what the home's TCP sent.
  kReplay,
};

/// Another domain that needs summaries of a flow.
struct Listener {
  DomainId domain{};
  std::uint32_t hops = 0;  // It needs the hops before this one.
  bool wants_calm_hops = false;
  bool wants_bins = false;
  bool wants_sends = false;

  friend bool operator==(const Listener&, const Listener&) = default;
  void serialize(auto& archive) { archive(domain, hops, wants_calm_hops, wants_bins, wants_sends); }
};

struct SliceFlow {
  Traffic traffic;
  FlowId id{};
  DomainId home{};
  DomainId destination{};  // The domain of its `to` node.
  FlowRole role = FlowRole::kHome;
  std::uint32_t first_hop = 0;
  std::uint32_t forward_hops = 0;
  std::uint32_t hops = 0;  // Forward and back.
  std::uint32_t first_listener = 0;
  std::uint32_t listeners = 0;
  std::uint32_t first_leg = 0;
  std::uint32_t legs = 0;  // None if its routes are fixed.

  /// Whether TCP itself runs for it in this domain.
  [[nodiscard]] bool has_loop() const { return traffic.uses_tcp() && role != FlowRole::kReplay; }
  [[nodiscard]] std::uint32_t begin_hop(Direction direction) const {
    return direction == Direction::kForward ? 0 : forward_hops;
  }
  [[nodiscard]] std::uint32_t end_hop(Direction direction) const {
    return direction == Direction::kForward ? forward_hops : hops;
  }

  void serialize(auto& archive) {
    archive(traffic, id, home, destination, role, first_hop, forward_hops, hops, first_listener,
            listeners, first_leg, legs);
  }
};

/// The start of the first outage that is not over at a time. Without one, it is later than any
/// packet.
[[nodiscard]] Time next_outage_start(std::span<const Outage> outages, Time now);

struct RoutedPart;

/// All that a domain knows of the network: the flows that cross what it simulates, and the arcs on
/// their paths. Both lists are in the order of their ids.
struct Slice {
  DomainId domain{};
  Border border = Border::kNone;
  std::uint64_t seed = 0;
  Time duration{};
  std::vector<SliceArc> arcs;
  std::vector<SliceFlow> flows;
  std::vector<std::uint32_t> hop_arcs;  // For each hop of each flow, a position in `arcs`.
  std::vector<Listener> listeners;
  std::vector<Leg> legs;
  std::map<std::uint32_t, std::vector<Outage>> outages;  // By link, for the arcs that can fail.
  std::shared_ptr<const RoutedPart> routed;              // Null unless packets follow tables.
  /// Null if the domain has no radios, or has had this with an earlier slice.
  std::shared_ptr<const RadioSpec> radio;
  std::shared_ptr<const AreaPart> area;  // Null unless the field is cut.

  /// These return a position in the slice, or kNoIndex.
  [[nodiscard]] std::uint32_t find_flow(FlowId id) const { return position_of(flows, id); }
  [[nodiscard]] std::uint32_t find_arc(ArcId id) const { return position_of(arcs, id); }

  [[nodiscard]] std::uint32_t arc_index(const SliceFlow& flow, std::uint32_t hop) const {
    return hop_arcs[flow.first_hop + hop];
  }
  [[nodiscard]] const SliceArc& arc(const SliceFlow& flow, std::uint32_t hop) const {
    return arcs[arc_index(flow, hop)];
  }
  [[nodiscard]] bool meets_congestion(const SliceFlow& flow) const {
    return std::ranges::any_of(std::span(hop_arcs).subspan(flow.first_hop, flow.hops),
                               [this](std::uint32_t at) { return arcs[at].is_congested; });
  }
  [[nodiscard]] std::span<const Listener> listeners_of(const SliceFlow& flow) const {
    return std::span(listeners).subspan(flow.first_listener, flow.listeners);
  }
  [[nodiscard]] std::span<const Leg> legs_of(const SliceFlow& flow) const {
    return std::span(legs).subspan(flow.first_leg, flow.legs);
  }
  /// The path of what a flow sends at a time. Fixed routes count as one leg.
  [[nodiscard]] Leg leg_at(const SliceFlow& flow, Direction direction, Time sent_at) const;
  /// Whether the arc is out at any time from `start` to `end`.
  [[nodiscard]] bool is_cut(const SliceArc& arc, Time start, Time end) const {
    return arc.can_fail && next_outage_start(outages_of(arc), start) <= end;
  }
  [[nodiscard]] const std::vector<Outage>& outages_of(const SliceArc& arc) const {
    return outages.at(static_cast<std::uint32_t>(link_of(arc.id)));
  }

  void serialize(auto& archive) {
    archive(domain, border, seed, duration, arcs, flows, listeners, legs, outages, routed, radio,
            area);
    archive.flat(hop_arcs);
  }

 private:
  template <class Item>
  static std::uint32_t position_of(const std::vector<Item>& items, decltype(Item::id) id) {
    const auto found = std::ranges::lower_bound(items, id, {}, &Item::id);
    return found != items.end() && found->id == id
               ? static_cast<std::uint32_t>(found - items.begin())
               : kNoIndex;
  }
};

}  // namespace fedsim
