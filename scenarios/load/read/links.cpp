#include "scenarios/load/read/links.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/keys.hpp"
#include "scenarios/load/read/link_index.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

/// Keeps the cost of any path finite.
constexpr double kMaxLinkWeight = 1e15;
/// Captured packets stay in memory until the run ends.
constexpr std::uint32_t kUsualPcapPackets = 100'000;
constexpr std::uint32_t kMostPcapPackets = 5'000'000;

QueueSpec& queue_of(LinkSettings& settings) {
  return settings.link.properties.queue;
}

/// A bare number counts packets, and a size with a unit counts bytes.
bool counts_bytes(const YamlNode& amount) {
  const std::string& text = amount.scalar();
  return text.find_first_not_of("0123456789.eE+- ") != std::string::npos;
}

void read_queue_amount(std::uint32_t& amount, bool& in_bytes, const YamlNode& value) {
  in_bytes = counts_bytes(value);
  if (in_bytes) {
    read_size(amount, value);
  } else {
    read_count(amount, value);
  }
}

void read_red_threshold(double& threshold, bool& in_bytes, const YamlNode& value) {
  in_bytes = counts_bytes(value);
  threshold = in_bytes ? static_cast<double>(value.parse(parse_size)) : value.parse(parse_number);
  if (threshold <= 0) {
    value.fail("a RED threshold must be above zero");
  }
}

void read_link_weight(LinkSettings& settings, const YamlNode& value) {
  settings.link.weight = value.parse(parse_number);
  if (settings.link.weight <= 0 || settings.link.weight > kMaxLinkWeight) {
    value.fail(fmt::format("must be above zero, and at most {:g}", kMaxLinkWeight));
  }
}

void read_pcap_packets(LinkSettings& settings, const YamlNode& value) {
  std::uint32_t& packets = settings.link.properties.pcap_packets;
  if (value.scalar().find_first_of("0123456789") == std::string::npos) {
    packets = read_flag(value) ? kUsualPcapPackets : 0;
  } else {
    read_count(packets, value, 0, kMostPcapPackets);
  }
}

constexpr auto kRedKeys = std::to_array<Key<LinkSettings>>({
    {"min_threshold",
     [](auto& s, auto& value) {
       read_red_threshold(queue_of(s).red.min_threshold, s.red_min_in_bytes, value);
     }},
    {"max_threshold",
     [](auto& s, auto& value) {
       read_red_threshold(queue_of(s).red.max_threshold, s.red_max_in_bytes, value);
     }},
    {"weight",
     [](auto& s, auto& value) { queue_of(s).red.weight = read_positive_fraction(value); }},
    {"max_probability",
     [](auto& s, auto& value) { queue_of(s).red.max_probability = read_positive_fraction(value); }},
    {"mean_packet",
     [](auto& s, auto& value) { read_size(queue_of(s).red.mean_packet_bytes, value, 1); }},
    {"gentle", [](auto& s, auto& value) { queue_of(s).red.gentle = read_flag(value); }},
});

constexpr auto kCodelKeys = std::to_array<Key<CodelSpec>>({
    {"target", [](auto& codel, auto& value) { codel.target = read_time(value, 1ns); }},
    {"interval", [](auto& codel, auto& value) { codel.interval = read_time(value, 1ns); }},
});

constexpr auto kLinkKeys = std::to_array<Key<LinkSettings>>({
    {"rate", [](auto& s, auto& value) { s.link.properties.rate = value.parse(parse_rate); }},
    {"delay", [](auto& s, auto& value) { s.link.properties.delay = read_time(value); }},
    {"queue",
     [](auto& s, auto& value) {
       read_queue_amount(queue_of(s).limit, queue_of(s).in_bytes, value);
     }},
    {"framing", [](auto& s, auto& value) { read_size(s.link.properties.framing, value); }},
    {"loss", [](auto& s, auto& value) { s.link.properties.loss = value.parse(parse_fraction); }},
    {"weight", read_link_weight},
    {"pcap", read_pcap_packets},
    {"netflow", [](auto& s, auto& value) { s.link.properties.has_netflow = read_flag(value); }},
    {"discipline",
     [](auto& s, auto& value) { read_enum(queue_of(s).discipline, value, kDisciplineNames); }},
    {"ecn", [](auto& s, auto& value) { queue_of(s).ecn = read_flag(value); }},
    {"mark_threshold",
     [](auto& s, auto& value) {
       read_queue_amount(queue_of(s).mark_threshold, s.mark_in_bytes, value);
     }},
    {"red", [](auto& s, auto& value) { read_keys(value, kRedKeys, s); }},
    {"codel", [](auto& s, auto& value) { read_keys(value, kCodelKeys, queue_of(s).codel); }},
});

void require_queue_unit(const QueueSpec& queue, double threshold, bool in_bytes,
                        const YamlNode& blamed) {
  if (threshold > 0 && in_bytes != queue.in_bytes) {
    blamed.fail(queue.in_bytes
                    ? "the queue is in bytes, so its thresholds need a unit too, as in 30KB"
                    : "the queue is in packets, so its thresholds must be too, without a unit");
  }
}

void check_red(const LinkSettings& settings, const YamlNode& blamed) {
  const QueueSpec& queue = settings.link.properties.queue;
  require_queue_unit(queue, queue.red.min_threshold, settings.red_min_in_bytes, blamed);
  require_queue_unit(queue, queue.red.max_threshold, settings.red_max_in_bytes, blamed);
  if (queue.red_min() >= queue.red_max() || queue.red_max() > queue.limit) {
    blamed.fail(
        fmt::format("RED thresholds are out of order: need min_threshold ({:g}) < "
                    "max_threshold ({:g}) <= queue ({})",
                    queue.red_min(), queue.red_max(), queue.limit));
  }
}

void check_queue(const LinkSettings& settings, const YamlNode& map) {
  const QueueSpec& queue = settings.link.properties.queue;
  if (queue.discipline == Discipline::kRed) {
    check_red(settings, map.member_or_self("red"));
  }
  const YamlNode& mark = map.member_or_self("mark_threshold");
  require_queue_unit(queue, queue.mark_threshold, settings.mark_in_bytes, mark);
  if (queue.mark_threshold > queue.limit) {
    mark.fail(fmt::format("the marking threshold ({}) is above the queue's limit ({})",
                          queue.mark_threshold, queue.limit));
  }
}

/// A link that tunes a discipline without choosing one has most likely forgotten to.
void refuse_idle_tuning(const QueueSpec& queue, const YamlNode& entry) {
  for (const Discipline discipline : {Discipline::kRed, Discipline::kCodel}) {
    const std::string_view name = kDisciplineNames.at(index(discipline));
    const YamlNode* tuning = entry.find(name);
    if (tuning != nullptr && queue.discipline != discipline &&
        entry.find("discipline") == nullptr) {
      tuning->fail(fmt::format("has no effect without 'discipline: {}'", name));
    }
  }
}

LinkSpec read_link(const YamlNode& entry, LinkSettings settings, const Reading& reading) {
  read_keys(entry, kLinkKeys, settings, {"between"});
  refuse_idle_tuning(queue_of(settings), entry);
  check_queue(settings, entry);
  if (const YamlNode* between = entry.find("between")) {
    const std::vector<YamlNode> ends = between->tuple(2, 2, "two nodes, as in [a, b]");
    settings.link.a = reading.node_named(ends[0]);
    settings.link.b = reading.node_named(ends[1]);
  }
  return settings.link;
}

/// Overrides know a link as `a-b`.
std::string link_selector(const std::string& a, const std::string& b) {
  return a + "-" + b;
}

void change_imported_link(std::size_t position, const YamlNode& changes, LinkSettings settings,
                          Reading& reading) {
  LinkSpec& link = reading.scenario.links[position];
  settings.link = link;
  const LinkSpec changed = read_link(changes, settings, reading);
  if (position >= reading.made_links) {
    link = changed;
  } else if (std::minmax(changed.a, changed.b) == std::minmax(link.a, link.b)) {
    link = {link.a, link.b, changed.weight, changed.properties};
  } else {
    changes.member("between").fail("cannot be changed for a link that 'bgp' makes");
  }
}

void override_imported_link(std::size_t position, const LinkSettings& defaults, Reading& reading) {
  const std::vector<NodeSpec>& nodes = reading.scenario.nodes;
  const LinkSpec& link = reading.scenario.links[position];
  YamlNode changes;
  reading.overrides.apply("links", position,
                          link_selector(nodes[index(link.a)].name, nodes[index(link.b)].name),
                          changes);
  if (!changes.children.empty()) {
    changes.place = changes.children.front().place;
    change_imported_link(position, changes, defaults, reading);
  }
}

void override_link_entry(YamlNode& entry, std::size_t position, Reading& reading) {
  const std::vector<YamlNode>& ends = entry.member_or_self("between").children;
  const std::string name = ends.size() == 2 ? link_selector(ends[0].text, ends[1].text) : "";
  reading.overrides.apply("links", position, name, entry);
}

/// An entry between two routers that `bgp` made is about their first link that is not yet listed.
std::optional<std::size_t> made_link_for(const YamlNode& entry, LinkIndex& made,
                                         const std::vector<bool>& is_listed,
                                         const Reading& reading) {
  const YamlNode* between = reading.made_nodes > 0 ? entry.find("between") : nullptr;
  if (between == nullptr) {
    return std::nullopt;
  }
  const std::vector<YamlNode> ends = between->tuple(2, 2, "two nodes, as in [a, b]");
  const NodeId a = reading.node_named(ends[0]);
  const NodeId b = reading.node_named(ends[1]);
  if (std::max(index(a), index(b)) >= reading.made_nodes) {
    return std::nullopt;
  }
  const std::span<const std::uint32_t> links = made.between(a, b);
  const auto unlisted = std::ranges::find_if(links, [&](auto link) { return !is_listed[link]; });
  if (unlisted == links.end()) {
    between->fail(fmt::format(
        "'bgp' makes no {}link between '{}' and '{}'; only hosts can be added",
        links.empty() ? "" : "further ", printable(ends[0].text), printable(ends[1].text)));
  }
  return *unlisted;
}

}  // namespace

LinkSettings read_link_defaults(const YamlNode& map) {
  LinkSettings defaults;
  read_keys(map, kLinkKeys, defaults);
  check_queue(defaults, map);
  return defaults;
}

void read_links(const YamlNode& list, const LinkSettings& defaults, Reading& reading) {
  std::vector<LinkSpec>& links = reading.scenario.links;
  const bool overridden = reading.overrides.concern("links");
  LinkIndex made(links, reading.made_links);
  std::vector<bool> is_listed(links.size());
  list.for_each_entry([&](YamlNode& entry) {
    const std::optional<std::size_t> known = made_link_for(entry, made, is_listed, reading);
    if (overridden && entry.is_map()) {
      override_link_entry(entry, known.value_or(links.size()), reading);
    }
    if (known) {
      is_listed[*known] = true;
      change_imported_link(*known, entry, defaults, reading);
      return;
    }
    links.push_back(read_link(entry, defaults, reading));
    if (entry.find("between") == nullptr) {
      entry.fail("'between' is missing");
    }
    if (std::max(index(links.back().a), index(links.back().b)) < reading.made_nodes) {
      entry.member("between").fail("a link between routers that 'bgp' makes cannot be added");
    }
  });
  for (std::size_t position = 0; overridden && position < is_listed.size(); ++position) {
    if (!is_listed[position]) {
      override_imported_link(position, defaults, reading);
    }
  }
}

}  // namespace fedsim
