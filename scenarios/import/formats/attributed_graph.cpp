#include "scenarios/import/formats/attributed_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/import/draft/speed_label.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

using AttributeNames = std::initializer_list<std::string_view>;

/// Finds a quantity. A bare number gets the unit that ends the attribute's name, as in `delay_ms`,
/// or else the unit of the whole graph, which may be empty.
std::optional<GraphAttributes::Attribute> find_with_unit(const GraphAttributes& attributes,
                                                         AttributeNames names, AttributeNames units,
                                                         std::string_view graph_unit) {
  for (const std::string_view name : names) {
    for (const std::string_view unit : units) {
      if (const auto* found = attributes.find({std::string(name).append(unit)})) {
        GraphAttributes::Attribute quantity = *found;
        if (as_number(quantity.value)) {
          quantity.value += unit.empty() ? graph_unit : unit;
        }
        return quantity;
      }
    }
  }
  return std::nullopt;
}

std::string drawn_label(const GraphAttributes& attributes) {
  return attributes.text({"label", "name", "labelgraphicstext"});
}

std::optional<BitRate> rate_in_free_text(const GraphAttributes& edge) {
  for (const std::string& text :
       {edge.text({"linkspeed"}) + " " + edge.text({"linkspeedunits"}), edge.text({"linklabel"}),
        edge.text({"linktype"}), edge.text({"linknote"})}) {
    if (const auto rate = speed_in_label(text)) {
      return rate;
    }
  }
  // A general label may be a mere name, such as `e1`; a speed starts with a digit or has a capital.
  const std::string label = drawn_label(edge);
  const bool may_be_speed =
      !label.empty() && (is_ascii_digit(label.front()) || label != lower_case(label));
  return may_be_speed ? speed_in_label(label) : std::nullopt;
}

}  // namespace

AttributedGraph::AttributedGraph(const TopologyFile& file, const GraphAttributes& graph)
    : file_(file),
      rate_unit_(graph.text({"capacityunit"})),
      delay_unit_(graph.text({"delayunit"})) {}

void AttributedGraph::add_node(std::string id, std::size_t line, const GraphAttributes& attributes,
                               const std::string& group) {
  note_access_rates(id, attributes);
  node_groups_.push_back(group);
  draft_.nodes.push_back({std::move(id),
                          line,
                          {.name = drawn_label(attributes),
                           .domain = attributes.text({"domain"}),
                           .as_number = as_of(attributes),
                           .position = position(attributes)}});
}

void AttributedGraph::add_group(const std::string& id, const GraphAttributes& attributes) {
  const std::string label = drawn_label(attributes);
  group_labels_[id] = label.empty() ? id : label;
}

void AttributedGraph::add_edge(DraftEnds ends, bool directed, const GraphAttributes& attributes) {
  if (group_labels_.contains(ends.from) || group_labels_.contains(ends.to)) {
    file_.fail(ends.line, "an edge ends at a group; attach it to a node inside the group");
  }
  DraftLink link{.ends = std::move(ends),
                 .directed = directed,
                 .rate = rate(attributes),
                 .delay_seconds = delay_seconds(attributes),
                 .length_km = number(attributes.find({"lengthkm", "distancekm"})),
                 .weight = number(attributes.find({"weight"}))};
  if (const Attribute* loss = attributes.find({"loss", "packetloss"})) {
    link.loss = file_.parse(parse_fraction, loss->value, loss->line, loss->name);
  }
  draft_.links.push_back(std::move(link));
}

TopologyDraft AttributedGraph::finish() && {
  for (std::size_t i = 0; i < draft_.nodes.size(); ++i) {
    const auto group = group_labels_.find(node_groups_[i]);
    if (group != group_labels_.end() && draft_.nodes[i].spec.domain.empty()) {
      draft_.nodes[i].spec.domain = group->second;
      draft_.assume("Groups of nodes are domains.");
    }
  }
  scale_bare_rates();
  apply_access_rates();
  return std::move(draft_);
}

double AttributedGraph::number(const Attribute& attribute) const {
  return file_.number(attribute.value, attribute.line, attribute.name);
}

std::optional<double> AttributedGraph::number(const Attribute* attribute) const {
  return attribute != nullptr ? std::optional(number(*attribute)) : std::nullopt;
}

std::optional<Position> AttributedGraph::position(const GraphAttributes& node) const {
  const Attribute* longitude = node.find({"longitude", "lon", "long", "lng"});
  const Attribute* latitude = node.find({"latitude", "lat"});
  if (longitude != nullptr && latitude != nullptr) {
    return Position{number(*longitude), number(*latitude), true};
  }
  const std::optional<double> x = as_number(node.text({"x", "graphicsx"}));
  const std::optional<double> y = as_number(node.text({"y", "graphicsy"}));
  return x && y ? std::optional(Position{*x, *y, false}) : std::nullopt;
}

std::uint32_t AttributedGraph::as_of(const GraphAttributes& node) const {
  const Attribute* as = node.find({"asn", "as", "asnumber"});
  if (as == nullptr) {
    return 0;
  }
  const std::size_t prefix = lower_case(as->value).starts_with("as") ? 2 : 0;
  return file_.whole_number(trim_white_space(std::string_view(as->value).substr(prefix)), as->line,
                            "an AS number");
}

BitRate AttributedGraph::stated_rate(const Attribute& attribute) const {
  try {
    return file_.parse(parse_rate, attribute.value, attribute.line, attribute.name);
  } catch (const InputError&) {
    const std::optional<BitRate> named = speed_in_label(attribute.value);
    if (!named || attribute.value.starts_with('-')) {
      throw;
    }
    return *named;
  }
}

std::optional<BitRate> AttributedGraph::rate(const GraphAttributes& edge) {
  if (const Attribute* raw = edge.find({"linkspeedraw"})) {
    return BitRate{number(*raw)};
  }
  const auto stated = find_with_unit(edge, {"rate", "bandwidth", "capacity", "speed", "bw"},
                                     {"", "bps", "kbps", "mbps", "gbps"}, rate_unit_);
  if (!stated) {
    return rate_in_free_text(edge);
  }
  if (const auto bare = as_number(stated->value)) {
    links_with_bare_rates_.push_back(draft_.links.size());
    return BitRate{*bare};
  }
  return stated_rate(*stated);
}

std::optional<double> AttributedGraph::delay_seconds(const GraphAttributes& edge) {
  auto stated =
      find_with_unit(edge, {"delay", "latency"}, {"", "s", "ms", "us", "ns"}, delay_unit_);
  if (!stated) {
    return std::nullopt;
  }
  if (as_number(stated->value)) {
    stated->value += "ms";
    draft_.assume("Delays without a unit are in milliseconds.");
  }
  return to_seconds(file_.parse(parse_time, stated->value, stated->line, stated->name));
}

void AttributedGraph::note_access_rates(const std::string& id, const GraphAttributes& node) {
  for (const Attribute* access :
       {node.find({"hostbandwidthup"}), node.find({"hostbandwidthdown"})}) {
    if (access != nullptr) {
      BitRate& least = access_rates_.try_emplace(id, kMaxRate).first->second;
      least = std::min(least, stated_rate(*access));
    }
  }
}

void AttributedGraph::scale_bare_rates() {
  const bool in_megabits = std::ranges::all_of(links_with_bare_rates_, [this](std::size_t link) {
    return draft_.links[link].rate < BitRate{1e6};
  });
  for (const std::size_t link : links_with_bare_rates_) {
    std::optional<BitRate>& bare = draft_.links[link].rate;
    bare = BitRate{bare.value_or(BitRate{}).bits_per_second() * (in_megabits ? 1e6 : 1)};
    draft_.assume(in_megabits ? "Rates without a unit are in Mbit/s, as all are below a million."
                              : "Rates without a unit are in bit/s.");
  }
}

void AttributedGraph::apply_access_rates() {
  for (DraftLink& link : draft_.links) {
    if (link.rate) {
      continue;
    }
    for (const auto end : {access_rates_.find(link.ends.from), access_rates_.find(link.ends.to)}) {
      if (end != access_rates_.end()) {
        link.rate = std::min(link.rate.value_or(kMaxRate), end->second);
        draft_.assume("A link's rate is the lowest host bandwidth, up or down, of its two ends.");
      }
    }
  }
}

}  // namespace fedsim
