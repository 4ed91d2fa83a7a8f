#include "scenarios/import/draft/topology_draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "common/units/fibre_delay.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/import/draft/great_circle.hpp"
#include "scenarios/import/draft/node_names.hpp"
#include "scenarios/import/syntax/words.hpp"
#include "scenarios/model/connected_parts.hpp"

namespace fedsim {
namespace {

class DraftCompleter {
 public:
  DraftCompleter(TopologyDraft draft, const TopologyFile& file, const LinkSpec& defaults)
      : draft_(std::move(draft)), file_(file), defaults_(defaults) {}

  Topology complete() && {
    add_nodes();
    for (const DraftLink& link : draft_.links) {
      add_link(link);
    }
    raise_zero_weights();
    for (const DraftDemand& demand : draft_.demands) {
      add_demand(demand);
    }
    note_assumptions();
    topology_.assumptions = std::move(draft_.assumptions);
    return std::move(topology_);
  }

 private:
  void add_nodes() {
    if (draft_.nodes.empty()) {
      file_.fail(file_.last_line(), "the file has no nodes");
    }
    for (const DraftNode& node : draft_.nodes) {
      const auto [first, is_new] = ids_.emplace(node.id, id_at<NodeId>(ids_.size()));
      if (!is_new) {
        file_.fail(node.line, fmt::format("node {} is already defined on line {}", cite(node.id),
                                          draft_.nodes[index(first->second)].line));
      }
      const std::optional<Position>& place = node.spec.position;
      if (place && place->geographic && (std::abs(place->y) > 90 || std::abs(place->x) > 360)) {
        file_.fail(node.line, fmt::format("latitude {} and longitude {} are no place on Earth",
                                          place->y, place->x));
      }
    }
    name_nodes(draft_);
    for (DraftNode& node : draft_.nodes) {
      topology_.nodes.push_back(std::move(node.spec));
    }
  }

  [[nodiscard]] std::pair<NodeId, NodeId> resolve(const DraftEnds& ends) const {
    const auto find = [&](const std::string& id) {
      const auto found = ids_.find(id);
      if (found == ids_.end()) {
        file_.fail(ends.line, fmt::format("the file defines no node {}", cite(id)));
      }
      return found->second;
    };
    return {find(ends.from), find(ends.to)};
  }

  void add_link(const DraftLink& given) {
    LinkSpec link = defaults_;
    std::tie(link.a, link.b) = resolve(given.ends);
    check_ranges(given);
    if (given.directed && merges_with_opposite(given, link)) {
      return;
    }
    link.weight = given.weight.value_or(link.weight);
    link.properties.rate = given.rate.value_or(link.properties.rate);
    link.properties.loss = given.loss.value_or(link.properties.loss);
    link.properties.delay = delay_of(given, link);
    if (given.queue_bytes && link.properties.queue == QueueSpec{}) {
      link.properties.queue = {.limit = *given.queue_bytes, .in_bytes = true};
    }
    default_rates_ += given.rate ? 0 : 1;
    topology_.links.push_back(link);
  }

  void check_ranges(const DraftLink& link) const {
    const auto check = [&](std::optional<double> value, double low, double high,
                           std::string_view what, std::string_view unit) {
      if (value && !(*value >= low && *value <= high)) {
        file_.fail(link.ends.line, fmt::format("a link's {} must be from {:g} to {:g}{}, not {:g}",
                                               what, low, high, unit, *value));
      }
    };
    check(link.rate.value_or(kMinRate).bits_per_second(), kMinRate.bits_per_second(),
          kMaxRate.bits_per_second(), "rate", " bit/s");
    check(link.delay_seconds, 0, to_seconds(kMaxTime), "delay", " s");
    check(link.length_km, 0, 1e11, "length", " km");
    check(link.weight, 0, 1e12, "weight", "");
    check(link.loss, 0, 1, "loss", "");
  }

  bool merges_with_opposite(const DraftLink& given, const LinkSpec& link) {
    const auto opposite = unpaired_.lower_bound({link.b, link.a});
    if (opposite == unpaired_.end() || opposite->first != std::pair(link.b, link.a)) {
      unpaired_.emplace(std::pair(link.a, link.b), &given);
      return false;
    }
    const DraftLink& first = *opposite->second;
    const bool same = first.rate == given.rate && first.delay_seconds == given.delay_seconds &&
                      first.weight == given.weight && first.loss == given.loss;
    draft_.assume(same ? "Two opposite directed links are one full-duplex link."
                       : "Where the two directions of a link differ, the first serves for both.");
    unpaired_.erase(opposite);
    return true;
  }

  Time delay_of(const DraftLink& given, const LinkSpec& link) {
    if (given.delay_seconds) {
      const Time delay = from_seconds(*given.delay_seconds);
      site_delays_ += delay == Time::zero() ? 1 : 0;
      return delay == Time::zero() ? kSiteDelay : delay;
    }
    const std::optional<double> km = given.length_km ? given.length_km : distance_km(link);
    if (!km) {
      ++default_delays_;
      return link.properties.delay;
    }
    const Time delay = fibre_delay(*km);
    ++(delay == kSiteDelay ? site_delays_ : distance_delays_);
    return delay;
  }

  [[nodiscard]] std::optional<double> distance_km(const LinkSpec& link) const {
    const std::optional<Position>& a = topology_.nodes[index(link.a)].position;
    const std::optional<Position>& b = topology_.nodes[index(link.b)].position;
    if (a && b && a->geographic && b->geographic) {
      return great_circle_km(*a, *b);
    }
    return std::nullopt;
  }

  void raise_zero_weights() {
    double least = 1;
    for (const LinkSpec& link : topology_.links) {
      least = link.weight > 0 ? std::min(least, link.weight) : least;
    }
    for (LinkSpec& link : topology_.links) {
      if (link.weight == 0) {
        link.weight = least;
        draft_.assume(fmt::format("Links of weight 0 have weight {:g}.", least));
      }
    }
  }

  void add_demand(const DraftDemand& demand) {
    const auto [from, to] = resolve(demand.ends);
    if (demand.amount < 0) {
      file_.fail(demand.ends.line, "a demand must not be negative");
    }
    if (from == to) {
      draft_.assume("Demands from a node to itself are left out.");
    } else {
      topology_.demands.push_back({from, to, demand.amount});
    }
  }

  void note_assumptions() {
    const auto note = [this](std::size_t count, std::string_view what) {
      if (count > 0) {
        draft_.assume(fmt::format("{} of {} links: {}.", count, topology_.links.size(), what));
      }
    };
    note(distance_delays_, "delay from distance, at 200,000 km/s");
    note(site_delays_, "no length to speak of, so a delay of 10us");
    note(default_delays_, fmt::format("no delay or coordinates, so the default delay of {}",
                                      format_time(defaults_.properties.delay)));
    note(default_rates_, fmt::format("no speed, so the default rate of {}",
                                     format_rate(defaults_.properties.rate)));
    const std::size_t parts = ConnectedParts(topology_.nodes.size(), topology_.links).count();
    if (parts > 1) {
      draft_.assume(fmt::format("The network has {} unconnected parts; all are kept.", parts));
    }
  }

  TopologyDraft draft_;
  const TopologyFile& file_;
  const LinkSpec& defaults_;
  Topology topology_;
  std::unordered_map<std::string_view, NodeId> ids_;
  std::multimap<std::pair<NodeId, NodeId>, const DraftLink*> unpaired_;
  std::size_t distance_delays_ = 0;
  std::size_t site_delays_ = 0;
  std::size_t default_delays_ = 0;
  std::size_t default_rates_ = 0;
};

}  // namespace

void TopologyDraft::assume(const std::string& sentence) {
  if (std::ranges::find(assumptions, sentence) == assumptions.end()) {
    assumptions.push_back(sentence);
  }
}

Topology complete_draft(TopologyDraft draft, const TopologyFile& file, const LinkSpec& defaults) {
  return DraftCompleter(std::move(draft), file, defaults).complete();
}

}  // namespace fedsim
